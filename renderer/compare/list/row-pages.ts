// The page holds only the rows in and near sight, and asks the worker for others as the list scrolls.
import { computed, shallowReactive, watch } from 'vue';
import type { Row, Span } from '../../../electron/ipc/contract/compare';
import type { Session } from '../session';

const PAGE_ROWS = 64;

const pageOf = (position: number): number => Math.floor(position / PAGE_ROWS);

/** Gives the row at a position, if it has arrived. After a change the old row stays until the new one is there. */
export function useRowPages(session: Session, inSight: () => Span): (position: number) => Row | undefined {
  const pages = shallowReactive(new Map<number, Row[]>());
  const asked = new Set<number>();
  const first = computed(() => Math.max(0, pageOf(inSight().start) - 1));
  const last = computed(() => pageOf(inSight().end) + 1);

  async function fetch(page: number): Promise<void> {
    asked.add(page);
    const rows = await session.rows(page * PAGE_ROWS, PAGE_ROWS);
    if (asked.has(page)) pages.set(page, rows);
  }

  watch(
    [() => session.state.overview, first, last],
    ([overview, from, to], [before]) => {
      if (overview !== before) asked.clear();
      for (const page of [...asked, ...pages.keys()].filter((one) => one < from || one > to)) {
        asked.delete(page);
        pages.delete(page);
      }
      if (overview) for (let page = from; page <= to; page++) if (!asked.has(page)) void fetch(page);
    },
    { immediate: true },
  );

  return (position) => pages.get(pageOf(position))?.[position % PAGE_ROWS];
}
