import { defineStore } from 'pinia';
import { computed, shallowRef } from 'vue';
import type { LossRecord, LostWrite, lostWritesContract } from '../../electron/ipc/contract/lost-writes';
import { formatSize } from '../core/format';
import { connect } from '../core/ipc';

const api = connect<typeof lostWritesContract>('lostWrites');

export const useLostWrites = defineStore('lostWrites', () => {
  const record = shallowRef<LossRecord>({ writes: [], omitted: 0 });
  api.on('record', undefined, (now) => (record.value = now));
  const count = computed(() => record.value.writes.length + record.value.omitted);

  async function dismiss(writes: LostWrite[], omitted = 0): Promise<void> {
    record.value = await api.call('dismiss', { ids: writes.map(({ id }) => id), omitted });
  }

  return { record, count, dismiss };
});

export const describeLoss = ({ kind, sizeBytes, cause }: LostWrite): string =>
  `${formatSize(sizeBytes)} ${kind === 'unwritten' ? 'did not reach' : 'may not have reached'} the host. ${cause}`;
