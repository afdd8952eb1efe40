<script setup lang="ts">
import { onMounted, ref, useId, useTemplateRef, watch } from 'vue';
import { nameOf, normalizePath, parentOf, sameLocation, type Location } from '../../electron/ipc/contract/location';
import { stemLength } from '../browser/listing/names';
import { readTypedLocation } from '../browser/path-bar/typed-location';
import FolderPicker from '../folder-picker/FolderPicker.vue';
import { usePlaces } from '../sidebar/places';
import AppDialog from '../ui/AppDialog.vue';
import { tabEditing } from './tab';

const { from, proposal } = defineProps<{
  /** The file that the text came from. */
  from: Location;
  proposal: Location;
}>();
const emit = defineEmits<{ close: [location?: Location] }>();

const name = ref(nameOf(proposal));
const problem = ref<string>();
const problemId = useId();
const field = useTemplateRef<HTMLInputElement>('field');
const picker = useTemplateRef<{ settle: () => Promise<Location | undefined> }>('picker');

watch(name, () => (problem.value = undefined));

function focusName(): void {
  field.value?.focus();
  field.value?.setSelectionRange(0, stemLength(name.value));
}
onMounted(focusName);

/** As in other programs' dialogs, the name may be a path. */
async function chosenLocation(): Promise<Location | undefined> {
  if (/^(~?|[^/:]+:)\//.test(name.value)) return readTypedLocation(name.value, parentOf(from), usePlaces().home);
  const folder = await picker.value?.settle();
  return folder && { ...folder, path: normalizePath(`${folder.path}/${name.value}`) };
}

async function submit(): Promise<void> {
  if (/(^|\/)\.{0,2}$/.test(name.value)) return void (problem.value = 'Give the file a name.');
  const location = await chosenLocation();
  if (!location) return;
  if (sameLocation(location, from) || !tabEditing(location)) emit('close', location);
  else problem.value = 'That file is open in another tab. Close it first.';
}
</script>

<template>
  <AppDialog title="Save As" width="640px" @close="emit('close')" @submit="submit">
    <label class="name">
      Name
      <input
        ref="field"
        v-model="name"
        class="field"
        autofocus
        :aria-invalid="problem !== undefined"
        :aria-describedby="problem && problemId"
      />
    </label>
    <p v-if="problem" :id="problemId" class="error-text" role="alert">{{ problem }}</p>
    <FolderPicker ref="picker" :start="parentOf(proposal)" with-files @file="name = $event" @confirm="focusName" />
    <template #actions>
      <button type="button" class="button" @click="emit('close')">Cancel</button>
      <button type="submit" class="button primary">Save</button>
    </template>
  </AppDialog>
</template>

<style scoped>
.name {
  display: flex;
  gap: var(--space-3);
  align-items: center;
  /* The dialog's body would cut off the field's focus ring. */
  padding-top: 2px;
}

.name .field {
  flex: 1;
}
</style>
