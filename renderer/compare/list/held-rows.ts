// The page holds only the rows in and near sight, and asks the worker for others as the list scrolls.
import { shallowRef, watch, type ShallowRef } from 'vue';
import type { Overview, Row, Span } from '../../../electron/ipc/contract/compare';
import type { Session } from '../session';

/** To each side of those in sight. More are fetched when half of them have scrolled in. */
const SPARE_ROWS = 48;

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

  function holdsEnoughOf(overview: Overview): boolean {
    const [{ start, rows }, needed] = [held.value, around(SPARE_ROWS / 2, overview)];
    return overview === held.value.overview && start <= needed.start && start + rows.length >= needed.end;
  }

  async function catchUp(): Promise<void> {
    const { overview } = session.state;
    if (isFetching || !overview || holdsEnoughOf(overview)) return;
    const { start, end } = around(SPARE_ROWS, overview);
    isFetching = true;
    const rows = await session.rows(start, end - start).finally(() => (isFetching = false));
    held.value = { start, rows, overview };
  }

  watch([() => session.state.overview, inSight, held], catchUp, { immediate: true });
  return held;
}
