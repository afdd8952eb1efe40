<script setup lang="ts">
import { computed, reactive, ref, useId, useTemplateRef, watch } from 'vue';
import { formatLocation, sameLocation, type Location } from '../../electron/ipc/contract/location';
import { readTypedLocation } from '../browser/path-bar/typed-location';
import { formatName } from '../core/format';
import { explanationOf } from '../core/ipc';
import { useShares } from '../shares/store';
import { usePlaces } from '../sidebar/places';
import AppDialog from '../ui/AppDialog.vue';
import ExclusionsField from '../ui/ExclusionsField.vue';
import type { Suggestion } from './actions';
import FolderField from './FolderField.vue';
import { pairsApi } from './store';

const DIRECTIONS = [
  { value: 'both', label: 'Both ways' },
  { value: 'to-right', label: 'From the first to the second' },
  { value: 'to-left', label: 'From the second to the first' },
] as const;

const { suggested, id } = defineProps<{ suggested: Suggestion; id?: string | undefined }>();
const emit = defineEmits<{ close: [] }>();

const { left, right } = suggested;
const form = reactive({
  left: left ? formatLocation(left) : '',
  right: right && !(left && sameLocation(left, right)) ? formatLocation(right) : '',
  direction: suggested.direction ?? 'both',
  deletesExtras: suggested.deletesExtras ?? false,
  checksum: suggested.checksum ?? false,
  exclude: [...(suggested.exclude ?? [])],
});
const problem = ref<string>();
const isSaving = ref(false);
const exclusions = useTemplateRef<{ commit: () => boolean }>('exclusions');
const groupName = useId();
watch(form, () => (problem.value = undefined));

function read(text: string): Location {
  const { home } = usePlaces();
  const typed = readTypedLocation(text, home, home);
  return { ...typed, share: useShares().named(typed.share)?.name ?? typed.share };
}

const outlook = computed(() => {
  if (form.direction === 'both')
    return 'New files, edits and deletions go both ways. Of a file changed in both, both versions are kept.';
  const target = form.direction === 'to-right' ? 'second' : 'first';
  return `Files that differ in the ${target} folder are replaced${form.deletesExtras ? ', and those that only it has are removed' : ''}.`;
});

async function submit(): Promise<void> {
  if (isSaving.value || !exclusions.value?.commit()) return;
  if (form.left === '' || form.right === '') {
    problem.value = 'Choose two folders.';
    return;
  }
  const deletesExtras = form.deletesExtras && form.direction !== 'both';
  isSaving.value = true;
  try {
    await pairsApi.call('save', {
      id,
      settings: { ...form, left: read(form.left), right: read(form.right), deletesExtras },
    });
    emit('close');
  } catch (error) {
    const { summary, cause, remedy } = explanationOf(error);
    problem.value = `${summary} ${cause} ${remedy}`;
  }
  isSaving.value = false;
}
</script>

<template>
  <AppDialog :title="id ? 'Edit Pair' : 'Keep in Sync'" width="540px" @close="emit('close')" @submit="submit">
    <FolderField v-model="form.left" label="First folder" :start="read(form.left)" :autofocus="!left || !!right" />
    <FolderField v-model="form.right" label="Second folder" :start="read(form.right)" :autofocus="left && !right" />
    <div class="choices">
      <div class="column" role="radiogroup" aria-label="Direction">
        <label v-for="{ value, label } in DIRECTIONS" :key="value" class="check">
          <input v-model="form.direction" type="radio" :name="groupName" :value /> {{ label }}
        </label>
      </div>
      <div class="column">
        <label class="check" title="Read the files, instead of going by size and time">
          <input v-model="form.checksum" type="checkbox" /> Compare the bytes
        </label>
        <label v-if="form.direction !== 'both'" class="check">
          <input v-model="form.deletesExtras" type="checkbox" /> Remove extras
        </label>
      </div>
    </div>
    <ExclusionsField ref="exclusions" v-model="form.exclude" />
    <p class="muted outlook">{{ outlook }} The pair is kept while Gangway is open.</p>
    <p v-if="problem" class="error-text" role="alert">{{ formatName(problem) }}</p>
    <template #actions>
      <button type="button" class="button" @click="emit('close')">Cancel</button>
      <button type="submit" class="button primary">{{ id ? 'Save' : 'Start' }}</button>
    </template>
  </AppDialog>
</template>

<style scoped>
.choices {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: var(--space-3);
}

.column {
  display: grid;
  gap: 6px;
  align-content: start;
}

.outlook {
  min-height: 2lh;
}

.error-text {
  overflow-wrap: anywhere;
}
</style>
