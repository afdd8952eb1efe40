import { computed, proxyRefs, shallowRef } from 'vue';
import type { RowSet } from '../listing/row-set';
import type { Row } from '../listing/rows';
import { bisect } from '../listing/sliced';

/** Up to this many selected names are found by bisection; more, by one walk over the rows. */
const FEW = 500;

/** It holds names, so it outlasts any change of the rows. Only what is shown counts as selected. */
export function createSelection(rowSet: () => RowSet | undefined) {
  const names = shallowRef<ReadonlySet<string>>(new Set());
  /** The row that has the keyboard's attention. */
  const cursor = shallowRef<string>();
  /** Where a range begins. */
  let anchor: string | undefined;
  /** The cursor's row as it was last shown, which tells where it stood once it has gone. */
  let lastCursorRow: Row | undefined;

  const shown = computed(() => rowSet()?.shown.value.rows ?? []);
  const indexOf = (name: string | undefined): number => (name === undefined ? -1 : (rowSet()?.indexOf(name) ?? -1));
  const namesOf = (some: readonly Row[]): string[] => some.map(({ name }) => name);

  const cursorIndex = computed(() => {
    const index = indexOf(cursor.value);
    if (index >= 0) lastCursorRow = shown.value[index];
    return index;
  });

  const rows = computed((): readonly Row[] => {
    const [chosen, all] = [names.value, shown.value];
    if (chosen.size > FEW) return all.filter(({ name }) => chosen.has(name));
    return [...chosen]
      .map(indexOf)
      .sort((a, b) => a - b)
      .flatMap((index) => all[index] ?? []);
  });

  /** The names need not be listed yet. */
  function set(chosen: Iterable<string>, at = cursor.value): void {
    names.value = new Set(chosen);
    anchor = cursor.value = at;
  }

  function toggle(name: string): void {
    const next = new Set(names.value);
    if (!next.delete(name)) next.add(name);
    set(next, name);
  }

  function extendTo(index: number, { keepOthers = false } = {}): void {
    if (indexOf(anchor) < 0) anchor = shown.value[index]?.name;
    const from = indexOf(anchor);
    const range = namesOf(shown.value.slice(Math.min(from, index), Math.max(from, index) + 1));
    names.value = new Set(keepOthers ? [...names.value, ...range] : range);
    cursor.value = shown.value[index]?.name;
  }

  const selectAll = (): void => set(namesOf(shown.value));

  const invert = (): void => set(namesOf(shown.value).filter((name) => !names.value.has(name)));

  /** A new file of a forgotten name is not selected. The cursor passes to the next row that is left, or else the last. */
  function forget(gone: readonly string[]): void {
    if (gone.some((name) => names.value.has(name))) {
      const next = new Set(names.value);
      for (const name of gone) next.delete(name);
      names.value = next;
    }
    if (cursor.value !== undefined && gone.includes(cursor.value)) {
      const compare = rowSet()?.shown.value.arrangement.compare;
      const next = compare && lastCursorRow ? bisect(shown.value, lastCursorRow, compare) : 0;
      anchor = cursor.value = (shown.value[next] ?? shown.value.at(-1))?.name;
    }
  }

  return proxyRefs({ names, cursor, cursorIndex, rows, set, toggle, extendTo, selectAll, invert, forget });
}

export type Selection = ReturnType<typeof createSelection>;
