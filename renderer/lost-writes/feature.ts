import { watch } from 'vue';
import type { LostWrite } from '../../electron/ipc/contract/lost-writes';
import { defineFeature } from '../core/feature';
import { formatCount, formatName } from '../core/format';
import { showToast } from '../core/toasts';
import { showLostWrites } from './actions';
import LostWritesStatus from './LostWritesStatus.vue';
import { describeLoss, useLostWrites } from './store';

/** Returns a function that takes the message away. */
function announce(latest: LostWrite, others: number): () => void {
  const more =
    others > 0 ? ` There ${others === 1 ? 'is' : 'are'} ${formatCount(others, 'earlier loss', 'earlier losses')}.` : '';
  return showToast({
    tone: 'error',
    title: `Data written to ${formatName(latest.path)} ${latest.kind === 'unwritten' ? 'was' : 'may be'} lost.`,
    detail: describeLoss(latest) + more,
    action: { label: 'Show', run: showLostWrites },
  });
}

export default defineFeature({
  statusItems: [LostWritesStatus],
  start() {
    const lost = useLostWrites();
    let announced: { latest: LostWrite; takeAway: () => void } | undefined;
    watch(
      () => lost.record.writes,
      ([latest], before) => {
        if (latest?.id === announced?.latest.id) return;
        announced?.takeAway();
        const isNew = latest && !before?.some(({ id }) => id === latest.id);
        announced = isNew ? { latest, takeAway: announce(latest, lost.count - 1) } : undefined;
      },
      { immediate: true },
    );
  },
});
