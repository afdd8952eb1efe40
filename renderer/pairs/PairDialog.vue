<!-- All about one pair: how it stands, what it needs of the user, and what it has done. -->
<script setup lang="ts">
import { ArrowLeft, ArrowLeftRight, ArrowRight } from '@lucide/vue';
import { computed, watch } from 'vue';
import { formatLocation, type Location } from '../../electron/ipc/contract/location';
import { describeStop } from '../../electron/ipc/contract/stop-words';
import { openFolder } from '../browser/navigation';
import { formatName, formatTime } from '../core/format';
import ProblemList from '../transfers/ProblemList.vue';
import AppDialog from '../ui/AppDialog.vue';
import { vCut } from '../ui/cut';
import { keepInSync } from './actions';
import ConflictList from './ConflictList.vue';
import PairState from './PairState.vue';
import RunList from './RunList.vue';
import { pairsApi, usePairs } from './store';
import { nameOfPair, stopsOf } from './words';

const ARROWS = {
  'to-right': { icon: ArrowRight, label: 'updates' },
  'to-left': { icon: ArrowLeft, label: 'is updated from' },
  both: { icon: ArrowLeftRight, label: 'both ways with' },
};

const { id } = defineProps<{ id: string }>();
const emit = defineEmits<{ close: [] }>();

const pairs = usePairs();
const pair = computed(() => pairs.all.find((one) => one.id === id));
const activity = computed(() => pair.value?.status?.activity);
watch(pair, (now) => now ?? emit('close'), { immediate: true });

function open(folder: Location): void {
  emit('close');
  openFolder(folder);
}
</script>

<template>
  <AppDialog v-if="pair" :title="nameOfPair(pair)" width="640px" @close="emit('close')">
    <div class="folders">
      <template v-for="side in ['left', 'right'] as const" :key="side">
        <button type="button" class="button" title="Open this folder" @click="open(pair.settings[side])">
          <span v-cut>{{ formatName(formatLocation(pair.settings[side])) }}</span>
        </button>
        <span v-if="side === 'left'" class="arrow" role="img" :aria-label="ARROWS[pair.settings.direction].label">
          <component :is="ARROWS[pair.settings.direction].icon" aria-hidden="true" />
        </span>
      </template>
    </div>
    <div class="standing">
      <PairState :pair role="status" />
      <span v-if="pair.syncedAtMs !== undefined" class="muted">Last run {{ formatTime(pair.syncedAtMs) }}</span>
    </div>

    <progress
      v-if="activity?.kind === 'syncing' && !activity.progress.counting"
      :value="activity.progress.doneBytes + activity.progress.doneEntries"
      :max="activity.progress.totalBytes + activity.progress.totalEntries"
      aria-label="Progress"
    />
    <p v-else-if="activity?.kind === 'kept-elsewhere'" class="banner">
      Another Gangway process keeps these folders in sync. This window takes over when that ends.
    </p>
    <p v-else-if="activity?.kind === 'cut-off'" class="banner danger">
      {{ formatName(activity.problem.cause) }} The sync goes on by itself once it is back.
    </p>
    <div v-else-if="activity?.kind === 'asking'" class="banner warning" role="alert">
      <div class="words">
        <p v-for="({ cause, ifConfirmed }, index) in activity.stops.map(describeStop)" :key="index">
          {{ formatName(cause) }} {{ ifConfirmed }}
        </p>
        <p>Nothing is synced until you go on, or put it right.</p>
      </div>
      <button type="button" class="button danger" @click="pairsApi.call('confirm', { id, stops: stopsOf(pair) })">
        Go On
      </button>
    </div>

    <ConflictList v-if="pair.conflicts.length > 0" :pair @leave="emit('close')" />
    <section v-if="pair.status?.problems.length">
      <h3>Not synced, and tried again later</h3>
      <ProblemList :problems="pair.status.problems" :count="pair.status.problemCount" />
    </section>
    <RunList :pair />

    <template #actions>
      <button type="button" class="button" @click="keepInSync(pair.settings, id)">Edit…</button>
      <button type="button" class="button last-on-left" @click="pairs.remove(pair)">Remove…</button>
      <button type="button" class="button" :disabled="!pair.status" @click="pairsApi.call('syncNow', { id })">
        Sync Now
      </button>
      <button type="button" class="button" @click="pairs.togglePause(pair)">
        {{ pair.status ? 'Pause' : 'Resume' }}
      </button>
      <button type="button" class="button" autofocus @click="emit('close')">Close</button>
    </template>
  </AppDialog>
</template>

<style scoped>
.folders {
  display: grid;
  grid-template-columns: minmax(0, 1fr) auto minmax(0, 1fr);
  gap: var(--space-2);
  align-items: center;
}

.folders span[data-cut] {
  flex: 1;
}

.arrow {
  display: flex;
}

.standing {
  display: flex;
  gap: var(--space-3);
  justify-content: space-between;
}

progress {
  flex: none;
}

.banner {
  gap: var(--space-3);
  border-radius: var(--radius);
}

.words {
  display: grid;
  flex: 1;
  gap: var(--space-1);
}

.last-on-left {
  margin-right: auto;
}

:deep(h3) {
  margin: 0 0 var(--space-1);
  font-size: var(--font-size);
  font-weight: 600;
}

:deep(.rows) {
  margin: 0;
  padding: 0;
  list-style: none;
}

:deep(.rows > li) {
  display: flex;
  gap: var(--space-2);
  align-items: center;
  padding: 6px 0;
  border-top: 1px solid var(--border);
}
</style>
