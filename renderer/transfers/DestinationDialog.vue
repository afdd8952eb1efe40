<script setup lang="ts">
import { shallowRef, useTemplateRef } from 'vue';
import { parentOf, type Location } from '../../electron/ipc/contract/location';
import type { Operation } from '../../electron/ipc/contract/transfers';
import FolderPicker from '../folder-picker/FolderPicker.vue';
import AppDialog from '../ui/AppDialog.vue';
import ExclusionsField from '../ui/ExclusionsField.vue';
import type { Placement } from './actions';
import { itemsLabel } from './words';

const { operation } = defineProps<{
  operation: Operation;
  sources: [Location, ...Location[]];
  suggested: Location | undefined;
  mayLeaveOut: boolean;
}>();
const emit = defineEmits<{ close: [agreed?: Placement] }>();

const verb = operation === 'copy' ? 'Copy' : 'Move';
const picker = useTemplateRef<{ settle: () => Promise<Location | undefined> }>('picker');
const exclude = shallowRef<string[]>([]);
const exclusions = useTemplateRef<{ commit: () => boolean }>('exclusions');

async function submit(): Promise<void> {
  if (exclusions.value?.commit() === false) return;
  const folder = await picker.value?.settle();
  if (folder) emit('close', { folder, exclude: exclude.value });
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
    <ExclusionsField v-if="mayLeaveOut" ref="exclusions" v-model="exclude" />
    <template #actions>
      <button type="button" class="button" @click="emit('close')">Cancel</button>
      <button type="submit" class="button primary">{{ verb }}</button>
    </template>
  </AppDialog>
</template>
