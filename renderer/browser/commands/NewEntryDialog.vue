<script setup lang="ts">
import { onMounted, ref, useId, useTemplateRef, watch } from 'vue';
import type { Location } from '../../../electron/ipc/contract/location';
import AppDialog from '../../ui/AppDialog.vue';
import { browsing } from '../api';
import { useNameCheck } from '../file-view/name-check';
import NameNote from '../file-view/NameNote.vue';
import { stemLength } from '../listing/names';
import { placeName } from '../place-name';

const { kind, folder, linkTarget, isTaken } = defineProps<{
  kind: 'folder' | 'file' | 'link';
  folder: Location;
  /** What a new link points to at first. */
  linkTarget: string;
  isTaken: (name: string) => boolean;
}>();
const emit = defineEmits<{ close: [made?: Location] }>();

const title = { folder: 'New Folder', file: 'New File', link: 'New Link' }[kind];

function freeName(): string {
  const [stem, extension] = [
    kind === 'link' && linkTarget ? `Link to ${linkTarget}` : title,
    kind === 'file' ? '.txt' : '',
  ];
  let candidate = stem + extension;
  for (let number = 2; isTaken(candidate); number++) candidate = `${stem} (${number})${extension}`;
  return candidate;
}

const name = ref(freeName());
const target = ref(linkTarget);
const lacksTarget = ref(false);
const noteId = useId();
const nameField = useTemplateRef<HTMLInputElement>('nameField');
const { problem, attempt } = useNameCheck(name, { folder, isFolder: kind === 'folder' });
let working = false;

function takeProposal(proposal: string): void {
  name.value = proposal;
  nameField.value?.focus();
}

watch(target, () => (lacksTarget.value = false));
onMounted(() => nameField.value?.setSelectionRange(0, kind === 'file' ? stemLength(name.value) : name.value.length));

function make(typed: string): Promise<Location> {
  const entry = { folder, name: typed };
  if (kind === 'link') return browsing.call('makeLink', { ...entry, target: target.value });
  return browsing.call(kind === 'folder' ? 'makeFolder' : 'makeFile', entry);
}

async function submit(): Promise<void> {
  lacksTarget.value = kind === 'link' && target.value === '';
  if (lacksTarget.value || working) return;
  working = true;
  const made = await attempt(make);
  working = false;
  if (made) emit('close', made);
}
</script>

<template>
  <AppDialog :title @close="emit('close')" @submit="submit">
    <p class="muted where">In {{ placeName(folder) }}</p>
    <label class="labelled">
      Name
      <input
        ref="nameField"
        v-model="name"
        class="field"
        autofocus
        :aria-invalid="problem !== undefined"
        :aria-describedby="problem && noteId"
      />
    </label>
    <NameNote v-if="problem" :id="noteId" :problem @take="takeProposal" />
    <label v-if="kind === 'link'" class="labelled">
      Points to
      <input
        v-model="target"
        class="field"
        placeholder="A path from this folder, such as ../notes.txt"
        :aria-invalid="lacksTarget"
      />
    </label>
    <p v-if="lacksTarget" class="error-text" role="alert">Type what it points to.</p>
    <template #actions>
      <button type="button" class="button" @click="emit('close')">Cancel</button>
      <button type="submit" class="button primary">Create</button>
    </template>
  </AppDialog>
</template>

<style scoped>
.where {
  overflow-wrap: anywhere;
}
</style>
