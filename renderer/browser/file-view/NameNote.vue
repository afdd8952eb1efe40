<!-- What is wrong with a typed name, and one that would do. -->
<script setup lang="ts">
import { formatName } from '../../core/format';
import { vCut } from '../../ui/cut';
import type { NameProblem } from './name-check';

defineProps<{ problem: NameProblem; keys?: string }>();
const emit = defineEmits<{ take: [proposal: string] }>();
</script>

<template>
  <div class="name-note" role="alert">
    <p class="error-text">{{ formatName(problem.cause) }}</p>
    <button v-if="problem.proposal" type="button" class="button" @click="emit('take', problem.proposal)">
      <span v-cut>Use “{{ formatName(problem.proposal) }}”</span>
      <kbd v-if="keys" aria-hidden="true">{{ keys }}</kbd>
    </button>
  </div>
</template>

<style scoped>
.name-note {
  display: flex;
  flex-direction: column;
  gap: var(--space-2);
  align-items: start;
  overflow-wrap: anywhere;
}

.button {
  max-width: 100%;
}
</style>
