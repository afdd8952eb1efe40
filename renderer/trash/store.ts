import { defineStore } from 'pinia';
import { computed, shallowRef } from 'vue';
import { formatLocation } from '../../electron/ipc/contract/location';
import type { trashContract, TrashContents, TrashEntry } from '../../electron/ipc/contract/trash';
import { connect, explanationOf } from '../core/ipc';

export const trashApi = connect<typeof trashContract>('trash');

const keyOf = ({ location }: TrashEntry): string => formatLocation(location);

export const useTrash = defineStore('trash', () => {
  /** Undefined until first read. */
  const contents = shallowRef<TrashContents>();
  const selectedKeys = shallowRef<ReadonlySet<string>>(new Set());
  let lastAsked = 0;

  const entries = computed(() => contents.value?.entries ?? []);
  const selected = computed(() => entries.value.filter((entry) => selectedKeys.value.has(keyOf(entry))));

  function select(chosen: readonly TrashEntry[]): void {
    selectedKeys.value = new Set(chosen.map(keyOf));
  }

  async function refresh(): Promise<void> {
    const asked = ++lastAsked;
    const answer = await trashApi
      .call('list')
      .catch((error: unknown) => ({ entries: [], problems: [explanationOf(error)] }));
    if (asked !== lastAsked) return;
    contents.value = answer;
    // A name that has left the trash may be given to the next thing that is put there.
    select(selected.value);
  }

  return { contents, entries, selected, select, refresh };
});
