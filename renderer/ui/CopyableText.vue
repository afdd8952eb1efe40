<!-- A command or a line of configuration, with a button that copies it. -->
<script setup lang="ts">
import { Check, Copy } from '@lucide/vue';
import { ref, watch } from 'vue';
import { appWindow } from '../core/ipc';
import IconButton from './IconButton.vue';

const { text, label = 'Copy' } = defineProps<{ text: string; label?: string }>();

const copied = ref(false);
watch(
  () => text,
  () => (copied.value = false),
);

async function copy(): Promise<void> {
  await appWindow.call('copyText', text);
  copied.value = true;
}
</script>

<template>
  <div class="copyable">
    <pre class="selectable">{{ text }}</pre>
    <IconButton :icon="copied ? Check : Copy" :label="copied ? 'Copied' : label" @click="copy" @blur="copied = false" />
  </div>
</template>

<style scoped>
.copyable {
  display: flex;
  gap: var(--space-1);
  padding: 2px 2px 2px var(--space-2);
  border: 1px solid var(--border);
  border-radius: var(--radius);
  background: var(--surface-chrome);
  color: var(--text);
  text-align: left;
}

pre {
  flex: 1;
  align-self: center;
  padding: var(--space-1) 0;
  white-space: pre-wrap;
}
</style>
