<!-- A folder as text, with a button that browses for it. -->
<script setup lang="ts">
import { useId } from 'vue';
import { formatLocation, type Location } from '../../electron/ipc/contract/location';
import { openDialog } from '../core/dialogs';
import ChooseFolderDialog from './ChooseFolderDialog.vue';

const { label, start } = defineProps<{ label: string; start: Location; autofocus?: boolean }>();
const text = defineModel<string>({ required: true });
const id = useId();

async function browse(): Promise<void> {
  const folder = await openDialog<Location>(ChooseFolderDialog, { start });
  if (folder) text.value = formatLocation(folder);
}
</script>

<template>
  <div class="labelled">
    <label :for="id">{{ label }}</label>
    <div class="line">
      <input :id v-model="text" class="field" placeholder="share:/folder or /folder" spellcheck="false" :autofocus />
      <button type="button" class="button" :aria-label="`Browse for ${label}`" @click="browse">Browse…</button>
    </div>
  </div>
</template>

<style scoped>
.line {
  display: flex;
  gap: var(--space-2);
}

.field {
  flex: 1;
}
</style>
