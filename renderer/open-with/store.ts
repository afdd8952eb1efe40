import { defineStore } from 'pinia';
import { computed, shallowRef } from 'vue';
import type { CopySummary, openWithContract } from '../../electron/ipc/contract/open-with';
import { connect } from '../core/ipc';

export const outside = connect<typeof openWithContract>('openWith');

export const isStuck = ({ state }: CopySummary): boolean => state.kind === 'conflict' || state.kind === 'failed';

/** The private copies that other applications work on. */
export const useWorkingCopies = defineStore('workingCopies', () => {
  const all = shallowRef<CopySummary[]>([]);
  outside.on('copies', undefined, (copies) => (all.value = copies));
  return {
    all,
    inUse: computed(() => all.value.filter(({ idle }) => !idle)),
    stuck: computed(() => all.value.filter(isStuck)),
  };
});
