<script setup lang="ts">
import { computed, onMounted, ref, useId, useTemplateRef, watch } from 'vue';
import type { Location } from '../../../electron/ipc/contract/location';
import { formatName } from '../../core/format';
import { explanationOf } from '../../core/ipc';
import { useLatest } from '../../core/latest';
import AppDialog from '../../ui/AppDialog.vue';
import { browsing } from '../api';
import { stemLength, whyNotAName } from '../listing/names';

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
const problem = ref<string>();
const problemId = useId();
const nameField = useTemplateRef<HTMLInputElement>('nameField');
let working = false;

const vet = async (typed: string) =>
  whyNotAName(typed) ? undefined : browsing.call('vetName', { folder, name: typed });
const verdict = useLatest(() => vet(name.value));
const objection = computed(() => verdict.value?.value);

function takeProposal(proposal: string): void {
  name.value = proposal;
  nameField.value?.focus();
}

watch([name, target], () => (problem.value = undefined));
onMounted(() => nameField.value?.setSelectionRange(0, kind === 'file' ? stemLength(name.value) : name.value.length));

function make(): Promise<Location> {
  const entry = { folder, name: name.value };
  if (kind === 'link') return browsing.call('makeLink', { ...entry, target: target.value });
  return browsing.call(kind === 'folder' ? 'makeFolder' : 'makeFile', entry);
}

async function submit(): Promise<void> {
  problem.value = whyNotAName(name.value) ?? (kind === 'link' && !target.value ? 'Type what it points to.' : undefined);
  if (problem.value || working) return;
  working = true;
  try {
    if (!(await vet(name.value))) emit('close', await make());
  } catch (error) {
    const { cause, remedy } = explanationOf(error);
    problem.value = `${cause} ${remedy}`;
  } finally {
    working = false;
  }
}
</script>

<template>
  <AppDialog :title @close="emit('close')" @submit="submit">
    <label class="labelled">
      Name
      <input
        ref="nameField"
        v-model="name"
        class="field"
        autofocus
        :aria-describedby="(objection || problem) && problemId"
      />
    </label>
    <label v-if="kind === 'link'" class="labelled">
      Points to
      <input v-model="target" class="field" placeholder="A path from this folder, such as ../notes.txt" />
    </label>
    <div v-if="objection" class="objection">
      <p :id="problemId" class="error-text selectable" role="alert">{{ formatName(objection.cause) }}</p>
      <button type="button" class="button" @click="takeProposal(objection.proposal)">
        <span class="truncate">Use “{{ formatName(objection.proposal) }}”</span>
      </button>
    </div>
    <p v-else-if="problem" :id="problemId" class="error-text selectable" role="alert">{{ problem }}</p>
    <template #actions>
      <button type="button" class="button" @click="emit('close')">Cancel</button>
      <button type="submit" class="button primary">Create</button>
    </template>
  </AppDialog>
</template>

<style scoped>
.objection {
  display: flex;
  flex-direction: column;
  gap: var(--space-2);
  align-items: start;
}

.objection .button {
  max-width: 100%;
}
</style>
