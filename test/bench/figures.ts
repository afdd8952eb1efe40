// What a row of the benchmark gives, and how that is worked out and printed.
import type { Bench } from './bench';

export interface Figure {
  work: string;
  gangway: string;
  beside?: string;
  result?: string;
  goal?: [text: string, isMet: boolean];
}

export type Row = (bench: Bench) => AsyncIterable<Figure>;

export const TABLE_HEAD = '| work | Gangway | beside it | result | goal |\n| --- | --- | --- | --- | --- |';

export function printFigure({ work, gangway, beside = '', result = '', goal }: Figure): void {
  const verdict = goal ? `${goal[0]}: ${goal[1] ? 'met' : '**missed**'}` : '';
  console.log(`| ${[work, gangway, beside, result, verdict].join(' | ')} |`);
}

export function median(values: number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const count = (value: number): string => Math.round(value).toLocaleString('en');

export const times = (ratio: number): string => `${ratio.toFixed(2)} ×`;

/** The median, then the least and the most. */
export function spread(valuesMs: number[]): string {
  const range = valuesMs.length > 1 ? ` (${count(Math.min(...valuesMs))}–${count(Math.max(...valuesMs))})` : '';
  return `${count(median(valuesMs))} ms${range}`;
}

/** Runs each side once a round, and reverses their order every round so that none always goes first. */
export async function sideBySide<T>(rounds: number, ...sides: (() => Promise<T>)[]): Promise<T[][]> {
  const results = sides.map((): T[] => []);
  const order = [...sides.keys()];
  for (let round = 0; round < rounds; round++, order.reverse()) {
    for (const side of order) results[side].push(await sides[side]());
  }
  return results;
}
