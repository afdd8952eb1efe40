<!--
  The body of a dialog that asks for a folder to write in. Its path field always names the answer: the folder that is
  shown, a subfolder that is selected, or whatever has been typed. The dialog takes that answer from `settle`.
-->
<script setup lang="ts">
import { ArrowUp, FolderPlus } from '@lucide/vue';
import { computed, onMounted, ref, shallowRef, useId, useTemplateRef, watch, watchEffect } from 'vue';
import {
  baseName,
  childOf,
  formatLocation,
  parentOf,
  sameLocation,
  type Location,
} from '../../electron/ipc/contract/location';
import { browsing } from '../browser/api';
import { readTypedLocation } from '../browser/path-bar/typed-location';
import { formatName } from '../core/format';
import { explanationOf } from '../core/ipc';
import { keysOf } from '../core/keys';
import type { Outcome } from '../core/latest';
import { sideOf } from '../core/place-words';
import { usePreferences } from '../frame/layout';
import { useShares } from '../shares/store';
import { usePlaces } from '../sidebar/places';
import { vCut } from '../ui/cut';
import ErrorState from '../ui/ErrorState.vue';
import FileIcon from '../ui/FileIcon.vue';
import IconButton from '../ui/IconButton.vue';
import StateView from '../ui/StateView.vue';
import { readContents, type PickerEntry } from './contents';
import NewFolderField from './NewFolderField.vue';
import PickerList from './PickerList.vue';
import PickerPlaces from './PickerPlaces.vue';

const { start, withFiles, takesReadOnly, autofocus } = defineProps<{
  start: Location;
  /** Lists files too, so that the user sees which names are taken. */
  withFiles?: boolean;
  /** The folder may be one that is only read. */
  takesReadOnly?: boolean;
  /** Begins in the path field. */
  autofocus?: boolean;
}>();
const emit = defineEmits<{
  /** Enter was pressed with nothing left to open: in the path field, or in the list with no folder selected. */
  confirm: [];
  file: [name: string];
}>();

const shares = useShares();
const shown = shallowRef(start);
const selectedName = ref<string>();
const text = ref(formatLocation(start));
const problem = ref<string>();
const isMakingFolder = ref(false);
const contents = shallowRef<Outcome<PickerEntry[]>>();
const field = useTemplateRef<HTMLInputElement>('field');
const list = useTemplateRef<{ $el: HTMLElement }>('list');
const problemId = useId();

const rows = computed(() => contents.value?.value?.map((one) => ({ ...one, label: one.name })) ?? []);
const chosen = computed(() => rows.value.findIndex(({ name }) => name === selectedName.value));
const isReadOnly = ({ share }: Location): boolean => shares.named(share)?.readOnly ?? false;

onMounted(() => autofocus && field.value?.select());
watch(text, () => (problem.value = undefined), { flush: 'sync' });

watchEffect((onCleanup) => {
  const controller = new AbortController();
  const { signal } = controller;
  onCleanup(() => controller.abort());
  contents.value = undefined;
  readContents(shown.value, { withFiles, withHidden: usePreferences().showHidden }, signal).then(
    (value) => signal.aborted || (contents.value = { value }),
    (error: unknown) => signal.aborted || (contents.value = { failure: explanationOf(error) }),
  );
});

function show(folder: Location): void {
  if (!sameLocation(folder, shown.value)) shown.value = folder;
  text.value = formatLocation(folder);
  selectedName.value = undefined;
  isMakingFolder.value = false;
}

function select({ name, isFolder }: PickerEntry): void {
  selectedName.value = name;
  text.value = formatLocation(isFolder ? childOf(shown.value, name) : shown.value);
  if (!isFolder) emit('file', name);
}

function open(entry: PickerEntry | undefined): void {
  if (entry?.isFolder) show(childOf(shown.value, entry.name));
  else emit('confirm');
}

function goUp(): void {
  show(parentOf(shown.value));
}

function endNewFolder(made: Location | undefined): void {
  isMakingFolder.value = false;
  if (made) show(made);
  list.value?.$el.focus();
}

/** Shows the folder that the path field names, and gives it. If it will not do, the picker says why. */
async function settle(): Promise<Location | undefined> {
  const typed = readTypedLocation(text.value, shown.value, usePlaces().home);
  const folder = { ...typed, share: shares.named(typed.share)?.name ?? typed.share };
  try {
    const isFolder = await browsing.call('isFolder', folder);
    if (isFolder) show(folder);
    if (isFolder && (takesReadOnly || !isReadOnly(folder))) return folder;
    problem.value = isFolder ? 'That share is read-only.' : `“${baseName(folder.path)}” is not a folder.`;
  } catch (error) {
    const { cause, remedy } = explanationOf(error);
    problem.value = `${cause} ${remedy}`;
  }
  return undefined;
}

function onKey(event: KeyboardEvent): void {
  const keys = keysOf(event);
  if (keys === 'Alt+Up') goUp();
  else if (keys === 'Ctrl+L') field.value?.select();
  else if (keys === 'Ctrl+Shift+N') isMakingFolder.value = !isReadOnly(shown.value);
  else return;
  event.preventDefault();
}

defineExpose({ settle });
</script>

<template>
  <div class="picker" @keydown="onKey">
    <div class="bar">
      <IconButton :icon="ArrowUp" label="Parent Folder" keys="Alt+Up" :disabled="shown.path === '/'" @click="goUp" />
      <input
        ref="field"
        v-model="text"
        class="field"
        aria-label="Folder"
        placeholder="share:/folder or /folder"
        :autofocus
        :aria-invalid="problem !== undefined"
        :aria-describedby="problem && problemId"
        @keydown.enter.prevent="settle().then((folder) => folder && emit('confirm'))"
        @keydown.down.prevent="list?.$el.focus()"
      />
      <IconButton
        :icon="FolderPlus"
        label="New Folder"
        keys="Ctrl+Shift+N"
        :disabled="isReadOnly(shown)"
        @click="isMakingFolder = true"
      />
    </div>
    <p v-if="problem" :id="problemId" class="error-text" role="alert">{{ formatName(problem) }}</p>
    <div class="lists">
      <PickerPlaces class="places" :folder="shown" @choose="show" />
      <div class="shown" :data-side="sideOf(shown)">
        <NewFolderField v-if="isMakingFolder" :folder="shown" @close="endNewFolder" />
        <div class="entries" :aria-busy="!contents">
          <PickerList
            ref="list"
            v-slot="{ row }"
            :rows
            :chosen
            :aria-label="withFiles ? 'Folders and files' : 'Folders'"
            @choose="select"
            @open="open"
            @keydown.enter.prevent="$event.repeat || open(rows[chosen])"
            @keydown.backspace.prevent="goUp"
          >
            <FileIcon :name="row.name" :type="row.type" :links-to-folder="row.type === 'symlink' && row.isFolder" />
            <span v-cut :class="{ muted: !row.isFolder }">{{ formatName(row.name) }}</span>
          </PickerList>
          <StateView v-if="!contents" loading title="Reading the folder…" />
          <ErrorState v-else-if="contents.failure" :error="contents.failure" />
          <p v-else-if="rows.length === 0" class="empty muted">
            {{ withFiles ? 'This folder is empty.' : 'There are no folders in it.' }}
          </p>
        </div>
      </div>
    </div>
  </div>
</template>

<style scoped>
.picker,
.shown {
  display: flex;
  flex-direction: column;
  min-width: 0;
  min-height: 0;
}

.picker {
  flex: 1 1 320px;
  gap: var(--space-2);
  height: 320px;
}

.bar {
  display: flex;
  gap: var(--space-1);
}

.bar .field,
.shown {
  flex: 1;
}

.lists {
  display: flex;
  flex: 1;
  min-height: 0;
  overflow: hidden;
  border: 1px solid var(--border);
  border-radius: var(--radius);
  background: var(--surface);
}

.places {
  flex: none;
  width: 168px;
  border-right: 1px solid var(--border);
  background: var(--surface-sidebar);
}

/* The list stays when it has no rows, so that it keeps the focus from one folder to the next. */
.entries {
  display: grid;
  flex: 1;
  grid-template: minmax(0, 1fr) / minmax(0, 1fr);
  min-height: 0;
}

.entries > * {
  grid-area: 1 / 1;
}

.empty {
  place-self: center;
}
</style>
