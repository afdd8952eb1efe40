<!-- The way on from share settings that cannot be read. It shows for no other error. -->
<script setup lang="ts">
import { ask } from '../core/dialogs';
import type { Explanation } from '../core/ipc';
import { showToast } from '../core/toasts';
import { settingsApi } from './api';

defineProps<{ error: Explanation }>();
const emit = defineEmits<{ done: [] }>();

async function setAside(): Promise<void> {
  const choice = await ask({
    title: 'Set the share settings aside?',
    message:
      'Every share gets the default options, so one that you made read-only is writable again. The file is kept.',
    choices: [{ value: 'set-aside', label: 'Set Aside', look: 'danger' }],
  });
  if (!choice) return;
  const path = await settingsApi.call('setAside');
  if (path) showToast({ title: 'The share settings have been set aside.', detail: path });
  emit('done');
}
</script>

<template>
  <button v-if="error.reason?.kind === 'unusable-settings'" type="button" class="button" @click="setAside">
    Set Aside…
  </button>
</template>
