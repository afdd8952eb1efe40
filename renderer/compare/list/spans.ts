// A selection of rows as runs of positions, so that selecting 100,000 costs what selecting one does.
import type { Span } from '../../../electron/ipc/contract/compare';

/** Both ends included, in either order. */
export const spanBetween = (a: number, b: number): Span => ({ start: Math.min(a, b), end: Math.max(a, b) + 1 });

export const includes = (spans: readonly Span[], position: number): boolean =>
  spans.some(({ start, end }) => position >= start && position < end);

export const countOf = (spans: readonly Span[]): number => spans.reduce((sum, { start, end }) => sum + end - start, 0);

export function toggled(spans: readonly Span[], position: number): Span[] {
  if (!includes(spans, position)) return [...spans, spanBetween(position, position)];
  return spans
    .flatMap(({ start, end }) => [
      { start, end: Math.min(end, position) },
      { start: Math.max(start, position + 1), end },
    ])
    .filter(({ start, end }) => start < end);
}
