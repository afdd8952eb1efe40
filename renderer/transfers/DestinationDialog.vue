<script setup lang="ts">
import { useTemplateRef } from 'vue';
import { parentOf, type Location } from '../../electron/ipc/contract/location';
import type { Operation } from '../../electron/ipc/contract/transfers';
import FolderPicker from '../folder-picker/FolderPicker.vue';
import AppDialog from '../ui/AppDialog.vue';
import { itemsLabel } from './words';

const { operation } = defineProps<{
  operation: Operation;
  sources: [Location, ...Location[]];
  suggested: Location | undefined;
}>();
const emit = defineEmits<{ close: [folder?: Location] }>();

const verb = operation === 'copy' ? 'Copy' : 'Move';
const picker = useTemplateRef<{ settle: () => Promise<Location | undefined> }>('picker');

async function submit(): Promise<void> {
  const folder = await picker.value?.settle();
  if (folder) emit('close', folder);
}
</script>

<template>
  <AppDialog
    :title="`${verb} ${itemsLabel(sources[0], sources.length)} to`"
    width="640px"
    @close="emit('close')"
    @submit="submit"
  >
    <FolderPicker ref="picker" :start="suggested ?? parentOf(sources[0])" autofocus @confirm="submit" />
    <template #actions>
      <button type="button" class="button" @click="emit('close')">Cancel</button>
      <button type="submit" class="button primary">{{ verb }}</button>
    </template>
  </AppDialog>
</template>
