<script setup lang="ts">
import { FolderX, LockKeyhole, MonitorOff, ServerOff, Unplug } from '@lucide/vue';
import { ref } from 'vue';
import type { Diagnosis } from '../../electron/ipc/contract/shares';
import { refreshPanes } from '../browser/navigation';
import CopyableText from '../ui/CopyableText.vue';
import StateView from '../ui/StateView.vue';
import { useShares } from './store';

const ICONS = {
  'not-a-guest': MonitorOff,
  'no-driver': Unplug,
  'no-permission': LockKeyhole,
  'no-service': ServerOff,
  'no-shares': FolderX,
  unreachable: Unplug,
};

const { diagnosis } = defineProps<{ diagnosis: Diagnosis }>();
const shares = useShares();
const outcome = ref('');

async function retry(): Promise<void> {
  const { title } = diagnosis;
  outcome.value = 'Asking the host…';
  await shares.refresh();
  refreshPanes();
  const same = shares.status?.diagnosis?.title === title;
  outcome.value = same ? `No change at ${new Date().toLocaleTimeString()}.` : '';
}
</script>

<template>
  <StateView :icon="ICONS[diagnosis.kind]" :title="diagnosis.title" role="alert">
    <p class="selectable">{{ diagnosis.cause }}</p>
    <p class="selectable">{{ diagnosis.remedy }}</p>
    <CopyableText
      v-if="diagnosis.commands.length > 0"
      :text="diagnosis.commands.join('\n')"
      label="Copy the Commands"
    />
    <p v-if="diagnosis.warning" class="banner warning caution">{{ diagnosis.warning }}</p>
    <template #actions>
      <button type="button" class="button primary" @click="retry">Retry</button>
      <p class="outcome muted">{{ outcome }}</p>
    </template>
  </StateView>
</template>

<style scoped>
.caution {
  border-radius: var(--radius);
  font-size: var(--font-size-small);
  text-align: left;
}

.outcome {
  width: 100%;
  min-height: 1.4em;
  font-size: var(--font-size-small);
}
</style>
