// The page holds only the rows in and near sight, and asks the worker for others as the list scrolls.
import { shallowRef, watch, type ShallowRef } from 'vue';
import type { Overview, Row, Span } from '../../../electron/ipc/contract/compare';
import type { Session } from '../session';

/** To each side of those in sight. More are fetched when half of them have scrolled in. */
const SPARE_ROWS = 32;

export interface HeldRows {
  start: number;
  rows: Row[];
  /** What they are rows of. */
  overview: Overview | undefined;
}

/** One request is under way at a time, and the old rows stay until the new ones are there. */
export function useHeldRows(session: Session, inSight: () => Span): ShallowRef<HeldRows> {
  const held = shallowRef<HeldRows>({ start: 0, rows: [], overview: undefined });
  let isFetching = false;

  function around(spareRows: number, { rowCount }: Overview): Span {
    const { start, end } = inSight();
    return { start: Math.max(0, start - spareRows), end: Math.min(rowCount, end + spareRows) };
  }

  async function catchUp(leastSpareRows: number): Promise<void> {
    const { overview } = session.state;
    if (isFetching || !overview) return;
    const [from, to] = [held.value.start, held.value.start + held.value.rows.length];
    const needed = around(leastSpareRows, overview);
    if (overview === held.value.overview && from <= needed.start && to >= needed.end) return;
    // One jump is usually followed by another, as the scroll bar is dragged, so spare rows would be wasted.
    const hasJumped = inSight().start > to || inSight().end < from;
    const { start, end } = around(hasJumped ? 0 : SPARE_ROWS, overview);
    isFetching = true;
    const rows = await session.rows(start, end - start).finally(() => (isFetching = false));
    held.value = { start, rows, overview };
  }

  watch([() => session.state.overview, inSight], () => catchUp(SPARE_ROWS / 2), { immediate: true });
  watch(held, () => catchUp(0));
  return held;
}
