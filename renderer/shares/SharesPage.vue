<!-- What a pane shows above the shares' roots: the shares, or why there are none. -->
<script setup lang="ts">
import { Server } from '@lucide/vue';
import { openFolder } from '../browser/navigation';
import { openContextMenu } from '../core/commands';
import { formatName } from '../core/format';
import { vSpot } from '../core/spots';
import { targetOf } from '../core/target';
import { vCut } from '../ui/cut';
import StateView from '../ui/StateView.vue';
import DiagnosisView from './DiagnosisView.vue';
import ShareState from './ShareState.vue';
import { useShares } from './store';

const shares = useShares();
const rootOf = (share: string) => ({ share, path: '/' });
</script>

<template>
  <div class="page" tabindex="-1" data-pane-focus>
    <StateView v-if="!shares.status" loading title="Asking the host for its shares…" />
    <div v-if="shares.all.length > 0" class="cards">
      <button
        v-for="share in shares.all"
        :key="share.name"
        v-spot="{ kind: 'place', location: rootOf(share.name), isFolder: true }"
        type="button"
        class="card"
        @click="openFolder(rootOf(share.name))"
        @contextmenu.prevent="openContextMenu($event, 'share', targetOf([], rootOf(share.name), !share.readOnly))"
      >
        <Server :size="28" class="icon" aria-hidden="true" />
        <span class="words">
          <span v-cut class="title">{{ formatName(share.name) }}</span>
          <ShareState :share class="muted" />
        </span>
        <span v-if="share.readOnly" class="badge">Read-only</span>
        <span v-if="shares.isDemo" class="badge warning">Demo</span>
      </button>
    </div>
    <DiagnosisView v-if="shares.status?.diagnosis" :diagnosis="shares.status.diagnosis" />
  </div>
</template>

<style scoped>
.page {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-height: 0;
  overflow-y: auto;
  outline: none;
}

.cards {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(min(100%, 240px), 1fr));
  gap: var(--space-2);
  padding: var(--space-3);
}

.card {
  display: flex;
  gap: var(--space-3);
  align-items: center;
  padding: var(--space-3);
  border: 1px solid var(--border);
  border-radius: var(--radius-large);
  text-align: left;
}

.card:hover {
  background: var(--hover);
}

svg.icon {
  color: var(--side);
  stroke-width: 1.25;
}

.words {
  display: grid;
  flex: 1;
  min-width: 0;
}

.title {
  font-weight: 600;
}
</style>
