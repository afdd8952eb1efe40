<script setup lang="ts">
import { useTemplateRef } from 'vue';
import type { Location } from '../../electron/ipc/contract/location';
import FolderPicker from '../folder-picker/FolderPicker.vue';
import AppDialog from '../ui/AppDialog.vue';

defineProps<{ start: Location }>();
const emit = defineEmits<{ close: [folder?: Location] }>();

const picker = useTemplateRef<{ settle: () => Promise<Location | undefined> }>('picker');

async function submit(): Promise<void> {
  const folder = await picker.value?.settle();
  if (folder) emit('close', folder);
}
</script>

<template>
  <AppDialog title="Choose a Folder" width="640px" @close="emit('close')" @submit="submit">
    <FolderPicker ref="picker" :start autofocus takes-read-only @confirm="submit" />
    <template #actions>
      <button type="button" class="button" @click="emit('close')">Cancel</button>
      <button type="submit" class="button primary">Choose</button>
    </template>
  </AppDialog>
</template>
