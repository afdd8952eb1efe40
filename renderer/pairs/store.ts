// A mirror of the worker's pairs. They run there, so a reloaded page does not disturb them.
import { defineStore } from 'pinia';
import { shallowRef } from 'vue';
import type { pairsContract, PairView } from '../../electron/ipc/contract/pairs';
import { ask } from '../core/dialogs';
import { connect } from '../core/ipc';
import { announce } from './news';
import { nameOfPair } from './words';

export const pairsApi = connect<typeof pairsContract>('pairs');

export const usePairs = defineStore('pairs', () => {
  const all = shallowRef<PairView[]>([]);
  pairsApi.on('pairs', undefined, (now) => {
    announce(now, all.value);
    all.value = now;
  });

  const togglePause = ({ id, status }: PairView) => pairsApi.call('setPaused', { id, isPaused: status !== undefined });

  async function remove(pair: PairView): Promise<void> {
    const choice = await ask({
      title: `Stop keeping ${nameOfPair(pair)} in sync?`,
      message: 'The pair leaves the sidebar. Both folders stay as they are.',
      choices: [{ value: 'remove', label: 'Remove Pair', look: 'danger' }],
    });
    if (choice) await pairsApi.call('remove', { id: pair.id });
  }

  return { all, togglePause, remove };
});
