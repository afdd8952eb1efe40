<!-- Reaches by keyboard every folder that a drag can: a tab's, one in the sidebar, or any that is typed. -->
<script setup lang="ts">
import { computed, onMounted, ref, useId, useTemplateRef, watch } from 'vue';
import { formatLocation, parentOf, type Location } from '../../electron/ipc/contract/location';
import type { Operation } from '../../electron/ipc/contract/transfers';
import { browsing } from '../browser/api';
import { allPanes } from '../browser/navigation';
import { readTypedLocation } from '../browser/path-bar/typed-location';
import { formatName } from '../core/format';
import { explanationOf } from '../core/ipc';
import { useShares } from '../shares/store';
import { usePlaces } from '../sidebar/places';
import AppDialog from '../ui/AppDialog.vue';
import FileIcon from '../ui/FileIcon.vue';
import { isReadOnly } from './actions';
import { folderLabel, itemsLabel } from './words';

const { operation, sources, suggested } = defineProps<{
  operation: Operation;
  sources: [Location, ...Location[]];
  suggested: Location | undefined;
}>();
const emit = defineEmits<{ close: [folder?: Location] }>();

const places = usePlaces();
const here = parentOf(sources[0]);
const verb = operation === 'copy' ? 'Copy' : 'Move';

const known = [
  ...allPanes().flatMap(({ location }) => location ?? []),
  ...useShares().all.map(({ name }) => ({ share: name, path: '/' })),
  ...places.guest.filter(({ kind }) => kind !== 'root').map(({ path }) => ({ share: null, path })),
  ...places.bookmarks,
].filter((folder) => !isReadOnly(folder));
const choices = [...new Map(known.map((folder) => [formatLocation(folder), folderLabel(folder)]))];

const text = ref(formatLocation(suggested ?? here));
const problem = ref<string>();
const chosen = computed(() => choices.findIndex(([location]) => location === text.value));
const field = useTemplateRef<HTMLInputElement>('field');
const listId = useId();

onMounted(() => field.value?.select());
watch(text, () => (problem.value = undefined));
watch(chosen, (index) => document.getElementById(`${listId}-option-${index}`)?.scrollIntoView({ block: 'nearest' }));

function step(by: number): void {
  text.value = choices[Math.max(0, chosen.value + by)]?.[0] ?? text.value;
}

async function submit(): Promise<void> {
  const folder = readTypedLocation(text.value, here, places.home);
  try {
    if (await browsing.call('isFolder', folder))
      emit('close', { ...folder, share: useShares().named(folder.share)?.name ?? folder.share });
    else problem.value = 'That is not a folder.';
  } catch (error) {
    const { cause, remedy } = explanationOf(error);
    problem.value = `${cause} ${remedy}`;
  }
}
</script>

<template>
  <AppDialog
    :title="`${verb} ${itemsLabel(sources[0], sources.length)}`"
    width="480px"
    @close="emit('close')"
    @submit="submit"
  >
    <label class="labelled">
      To the folder
      <input
        ref="field"
        v-model="text"
        class="field"
        role="combobox"
        placeholder="share:/folder or /folder"
        autofocus
        aria-expanded="true"
        :aria-controls="listId"
        :aria-activedescendant="chosen < 0 ? undefined : `${listId}-option-${chosen}`"
        :aria-invalid="problem !== undefined"
        @keydown.down.prevent="step(1)"
        @keydown.up.prevent="step(-1)"
      />
    </label>
    <p v-if="problem" class="error-text" role="alert">{{ problem }}</p>
    <div :id="listId" class="choices" role="listbox" aria-label="Places" @mousedown.prevent>
      <div
        v-for="([location, label], index) in choices"
        :id="`${listId}-option-${index}`"
        :key="location"
        role="option"
        :aria-selected="index === chosen"
        @click="text = location"
        @dblclick="submit"
      >
        <FileIcon :name="label" type="directory" />
        <span class="truncate">{{ label }}</span>
        <span class="truncate muted where">{{ formatName(location) }}</span>
      </div>
    </div>
    <template #actions>
      <button type="button" class="button" @click="emit('close')">Cancel</button>
      <button type="submit" class="button primary" :disabled="text === ''">{{ verb }}</button>
    </template>
  </AppDialog>
</template>

<style scoped>
.choices {
  max-height: 232px;
  overflow-y: auto;
}

[role='option'] {
  display: flex;
  gap: var(--space-2);
  align-items: center;
  height: var(--control-height);
  padding: 0 var(--space-2);
  border-radius: var(--space-1);
}

[role='option']:hover {
  background: var(--hover);
}

[role='option'][aria-selected='true'] {
  background: var(--selection);
}

.where {
  flex: 1 1 0;
  font-size: var(--font-size-small);
  text-align: right;
}
</style>
