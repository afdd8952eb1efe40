<script setup lang="ts">
import type { Explanation } from '../../core/ipc';
import ProblemList from '../../transfers/ProblemList.vue';
import AppDialog from '../../ui/AppDialog.vue';

defineProps<{ problems: Explanation[] }>();
const emit = defineEmits<{ close: [] }>();
</script>

<template>
  <AppDialog title="Names that cannot be shown" width="560px" flush @close="emit('close')">
    <div class="problems selectable" tabindex="0" role="group" aria-label="Names">
      <ProblemList :problems />
    </div>
  </AppDialog>
</template>

<style scoped>
.problems {
  padding: 0 var(--space-4) var(--space-4);
  overflow-y: auto;
  outline: none;
}
</style>
