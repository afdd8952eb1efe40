<!-- The saved pairs, as a section of the sidebar. -->
<script setup lang="ts">
import { FolderSync, Pause, Play } from '@lucide/vue';
import { formatLocation } from '../../electron/ipc/contract/location';
import type { PairView } from '../../electron/ipc/contract/pairs';
import { compareFolders } from '../compare/tab';
import { formatCount, formatName, formatNumber, formatShortTime } from '../core/format';
import { openMenu } from '../core/menus';
import SidebarEntry from '../sidebar/SidebarEntry.vue';
import IconButton from '../ui/IconButton.vue';
import { keepInSync, showPair } from './actions';
import PairState from './PairState.vue';
import { pairsApi, usePairs } from './store';
import { nameOfPair } from './words';

const pairs = usePairs();

const showsTime = ({ status }: PairView) => !status || (status.activity.kind === 'idle' && status.problemCount === 0);

function showMenu(event: MouseEvent, pair: PairView): void {
  const { id, settings, status } = pair;
  const { left, right, direction, deletesExtras = false, checksum = false, exclude = [] } = settings;
  const options = { direction, deletesExtras, checksum, exclude: [...exclude] };
  openMenu(event, [
    { label: 'Show Details', group: 0, run: () => showPair(id) },
    { label: 'Compare', group: 0, run: () => compareFolders(left, right, options) },
    { label: 'Sync Now', group: 1, disabled: !status, run: () => pairsApi.call('syncNow', { id }) },
    { label: status ? 'Pause' : 'Resume', group: 1, icon: status ? Pause : Play, run: () => pairs.togglePause(pair) },
    { label: 'Edit…', group: 2, run: () => keepInSync(settings, id) },
    { label: 'Remove…', group: 2, run: () => pairs.remove(pair) },
  ]);
}
</script>

<template>
  <section v-if="pairs.all.length > 0" aria-labelledby="pairs-heading">
    <h2 id="pairs-heading">Kept in sync</h2>
    <div v-for="pair in pairs.all" :key="pair.id" class="pair" @contextmenu.prevent="showMenu($event, pair)">
      <SidebarEntry
        :icon="FolderSync"
        :label="nameOfPair(pair)"
        :title="[pair.settings.left, pair.settings.right].map((one) => formatName(formatLocation(one))).join('\n')"
        @click="showPair(pair.id)"
      >
        <span
          v-if="pair.conflicts.length > 0"
          class="badge warning"
          role="img"
          :aria-label="formatCount(pair.conflicts.length, 'conflict')"
          :title="formatCount(pair.conflicts.length, 'conflict')"
        >
          {{ formatNumber(pair.conflicts.length) }}
        </span>
        <span class="room" />
        <template #below>
          <PairState :pair />
          <span v-if="pair.syncedAtMs !== undefined && showsTime(pair)" title="Last run">
            {{ formatShortTime(pair.syncedAtMs, 'digits') }}
          </span>
        </template>
      </SidebarEntry>
      <IconButton
        class="small pause"
        :icon="pair.status ? Pause : Play"
        :label="`${pair.status ? 'Pause' : 'Resume'} ${nameOfPair(pair)}`"
        @mousedown.prevent
        @click="pairs.togglePause(pair)"
      />
    </div>
  </section>
</template>

<style scoped>
.pair {
  position: relative;
}

.room {
  flex: none;
  width: 14px;
}

.pause {
  position: absolute;
  top: 3px;
  right: 2px;
  color: var(--text-muted);
}

.pause :deep(svg) {
  width: 13px;
  height: 13px;
}
</style>
