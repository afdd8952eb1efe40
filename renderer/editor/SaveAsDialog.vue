<script setup lang="ts">
import { computed, onMounted, ref, useId, useTemplateRef } from 'vue';
import {
  formatLocation,
  normalizePath,
  parentPath,
  parseLocation,
  sameLocation,
  type Location,
} from '../../electron/ipc/contract/location';
import AppDialog from '../ui/AppDialog.vue';
import { tabEditing } from './tab';

const { from } = defineProps<{ from: Location }>();
const emit = defineEmits<{ close: [location?: Location] }>();

const typed = ref(formatLocation(from));
const hintId = useId();
const field = useTemplateRef<HTMLInputElement>('field');

const location = computed((): Location => {
  const isWhole = /^(\/|[^/:]+:\/)/.test(typed.value);
  return isWhole
    ? parseLocation(typed.value)
    : { ...from, path: normalizePath(`${parentPath(from.path)}/${typed.value}`) };
});

const problem = computed(() => {
  if (/(^|\/)\.{0,2}$/.test(typed.value)) return 'Give the file a name.';
  return !sameLocation(location.value, from) && tabEditing(location.value)
    ? 'That file is open in another tab. Close it first.'
    : undefined;
});

onMounted(() => {
  const [nameStart, dot] = [typed.value.lastIndexOf('/') + 1, typed.value.lastIndexOf('.')];
  field.value?.setSelectionRange(nameStart, dot > nameStart ? dot : typed.value.length);
});
</script>

<template>
  <AppDialog title="Save As" width="520px" @close="emit('close')" @submit="problem || emit('close', location)">
    <label class="labelled">
      Location
      <input ref="field" v-model="typed" class="field" autofocus :aria-invalid="!!problem" :aria-describedby="hintId" />
    </label>
    <p :id="hintId" :class="problem ? 'error-text' : 'muted'">
      {{ problem ?? 'A name in the same folder, share:/folder/name, or a path on the guest.' }}
    </p>
    <template #actions>
      <button type="button" class="button" @click="emit('close')">Cancel</button>
      <button type="submit" class="button primary" :disabled="!!problem">Save</button>
    </template>
  </AppDialog>
</template>
