<script setup lang="ts">
import { ExternalLink, FolderOpen, Trash2 } from '@lucide/vue';
import { formatLocation, nameOf } from '../../electron/ipc/contract/location';
import type { CopySummary } from '../../electron/ipc/contract/open-with';
import { reveal } from '../browser/navigation';
import { formatName } from '../core/format';
import AppDialog from '../ui/AppDialog.vue';
import FileIcon from '../ui/FileIcon.vue';
import IconButton from '../ui/IconButton.vue';
import StateView from '../ui/StateView.vue';
import { vCut } from '../ui/cut';
import { removeCopy, resolveConflict } from './actions';
import { isStuck, outside, useWorkingCopies } from './store';

const emit = defineEmits<{ close: [] }>();
const copies = useWorkingCopies();

function titleOf({ location, state, rootCount }: CopySummary): string {
  const others = state.kind === 'sent' && rootCount > 1 ? ` and ${(rootCount - 1).toLocaleString()} more` : '';
  return formatName(formatLocation(location)) + others;
}

function describe({ state }: CopySummary): string {
  if (state.kind === 'failed') return `Not sent. ${state.problem.cause} ${state.problem.remedy}`;
  if (state.kind === 'conflict')
    return `Not sent. The file has ${state.found ? 'changed' : 'been deleted'} on the host.`;
  return state.kind === 'sending' ? 'Sending…' : 'The share has every save.';
}

function showInFolder({ path }: CopySummary): void {
  emit('close');
  reveal({ share: null, path });
}
</script>

<template>
  <AppDialog title="Working Copies" width="600px" @close="emit('close')">
    <StateView v-if="copies.all.length === 0" :icon="ExternalLink" title="No working copies">
      <p>Only where a share cannot be mounted do other programs get copies. Those are listed here.</p>
    </StateView>
    <template v-else>
      <p class="muted">Other programs work on these copies. Each save goes back to the share.</p>
      <ul>
        <li v-for="copy in copies.all" :key="copy.id">
          <FileIcon :name="nameOf(copy.location)" :type="copy.isFolder ? 'directory' : 'file'" />
          <div class="about">
            <p v-cut>{{ titleOf(copy) }}</p>
            <p :class="isStuck(copy) ? 'error-text' : 'muted'" role="status">{{ describe(copy) }}</p>
          </div>
          <button v-if="copy.state.kind === 'conflict'" type="button" class="button" @click="resolveConflict(copy)">
            Compare…
          </button>
          <button
            v-if="copy.state.kind === 'failed'"
            type="button"
            class="button"
            @click="outside.call('retry', copy.id)"
          >
            Try Again
          </button>
          <IconButton :icon="FolderOpen" label="Show the copy in its folder" @click="showInFolder(copy)" />
          <IconButton :icon="Trash2" label="Remove the copy" @click="removeCopy(copy)" />
        </li>
      </ul>
    </template>
    <template #actions>
      <button type="button" class="button" autofocus @click="emit('close')">Close</button>
    </template>
  </AppDialog>
</template>

<style scoped>
ul {
  margin: 0;
  padding: 0;
  border: 1px solid var(--border);
  border-radius: var(--radius);
}

li {
  display: flex;
  gap: var(--space-1);
  align-items: center;
  padding: var(--space-2) var(--space-2) var(--space-2) var(--space-3);
}

li + li {
  border-top: 1px solid var(--border);
}

.about {
  flex: 1;
  min-width: 0;
  margin-inline: var(--space-2);
}
</style>
