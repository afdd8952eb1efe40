<!-- A set of options in words. It shows as chosen for as long as the form says the same. -->
<script setup lang="ts">
import { Check } from '@lucide/vue';
import { computed } from 'vue';
import type { Preset } from '../../electron/ipc/contract/share-settings';
import { useDraft } from './draft';

const { preset } = defineProps<{ preset: Preset }>();

const draft = useDraft();
const isChosen = computed(() => draft.presetsInEffect.includes(preset.name));
</script>

<template>
  <button type="button" :aria-pressed="isChosen" @click="draft.change(preset.changes)">
    <span class="name">{{ preset.name }}<Check v-if="isChosen" aria-hidden="true" /></span>
    <span class="muted description">{{ preset.description }}</span>
  </button>
</template>

<style scoped>
button {
  display: flex;
  flex-direction: column;
  gap: 2px;
  align-items: stretch;
  padding: var(--space-2) var(--space-3);
  border: 1px solid var(--border-strong);
  border-radius: var(--radius);
  background-color: var(--surface-raised);
  text-align: left;
}

button:hover {
  background-image: linear-gradient(var(--hover), var(--hover));
}

button[aria-pressed='true'] {
  border-color: var(--accent);
  background-color: var(--selection);
}

.name {
  display: flex;
  align-items: center;
  justify-content: space-between;
  font-weight: 600;
}

svg {
  color: var(--accent);
}

.description {
  font-size: var(--font-size-small);
}
</style>
