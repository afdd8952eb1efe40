<script setup lang="ts">
import { onMounted, ref, useTemplateRef, watch } from 'vue';
import type { Location } from '../../electron/ipc/contract/location';
import { browsing } from '../browser/api';
import { whyNotAName } from '../browser/listing/names';
import { formatName } from '../core/format';
import { explanationOf } from '../core/ipc';

const { folder } = defineProps<{ folder: Location }>();
const emit = defineEmits<{ close: [made?: Location] }>();

const name = ref('');
const problem = ref<string>();
const field = useTemplateRef<HTMLInputElement>('field');
let isWorking = false;

onMounted(() => field.value?.focus());
watch(name, () => (problem.value = undefined));

async function make(): Promise<void> {
  if (isWorking) return;
  isWorking = true;
  const entry = { folder, name: name.value };
  try {
    problem.value = whyNotAName(entry.name) ?? (await browsing.call('vetName', entry))?.cause;
    if (!problem.value) emit('close', await browsing.call('makeFolder', entry));
  } catch (error) {
    const { cause, remedy } = explanationOf(error);
    problem.value = `${cause} ${remedy}`;
  } finally {
    isWorking = false;
  }
}
</script>

<template>
  <div class="new-folder" @keydown.esc.prevent.stop="emit('close')">
    <input
      ref="field"
      v-model="name"
      class="field"
      aria-label="Name of the new folder"
      placeholder="Name of the new folder"
      :aria-invalid="problem !== undefined"
      @keydown.enter.prevent="make"
    />
    <button type="button" class="button" @click="make">Create</button>
    <p v-if="problem" class="error-text" role="alert">{{ formatName(problem) }}</p>
  </div>
</template>

<style scoped>
.new-folder {
  display: grid;
  grid-template-columns: 1fr auto;
  gap: var(--space-1) var(--space-2);
  padding: var(--space-2);
  border-bottom: 1px solid var(--border);
}

p {
  grid-column: 1 / -1;
}
</style>
