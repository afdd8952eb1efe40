<script setup lang="ts">
import { formatName } from '../../core/format';
import type { Explanation } from '../../core/ipc';
import AppDialog from '../../ui/AppDialog.vue';

defineProps<{ problems: Explanation[] }>();
const emit = defineEmits<{ close: [] }>();
</script>

<template>
  <AppDialog title="Names that cannot be shown" width="560px" flush @close="emit('close')">
    <div class="problems selectable" tabindex="0" role="group" aria-label="Names">
      <div v-for="({ summary, cause, remedy }, index) in problems" :key="index">
        <p>{{ formatName(summary) }}</p>
        <p class="muted">{{ cause }} {{ remedy }}</p>
      </div>
    </div>
  </AppDialog>
</template>

<style scoped>
.problems {
  display: grid;
  gap: var(--space-3);
  padding: 0 var(--space-4) var(--space-4);
  overflow-y: auto;
  outline: none;
}
</style>
