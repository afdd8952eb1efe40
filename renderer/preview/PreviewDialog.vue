<!-- Steps through `items`, or from a lone one through the pane that it is in. -->
<script setup lang="ts">
import { ChevronLeft, ChevronRight, FileCog, Folder } from '@lucide/vue';
import { computed, defineAsyncComponent, nextTick, onMounted, ref, shallowRef, useTemplateRef } from 'vue';
import { formatLocation, nameOf, type Location } from '../../electron/ipc/contract/location';
import { mediaKindOf } from '../../electron/ipc/contract/media-url';
import { activePane, stepCursor } from '../browser/navigation';
import { formatName, formatSize, formatTime } from '../core/format';
import { keysOf } from '../core/keys';
import { useTabs } from '../core/tabs';
import type { Item } from '../core/target';
import { isReadable } from '../editor/readable';
import { edit } from '../editor/tab';
import { openWith } from '../open-with/actions';
import AppDialog from '../ui/AppDialog.vue';
import IconButton from '../ui/IconButton.vue';
import StateView from '../ui/StateView.vue';
import MediaPreview from './MediaPreview.vue';

const TextPreview = defineAsyncComponent(() => import('./TextPreview.vue'));

const { items } = defineProps<{ items: [Item, ...Item[]] }>();
const emit = defineEmits<{ close: [] }>();

const item = shallowRef(items[0]);
const mediaKind = computed(() => mediaKindOf(item.value.location));
const canStep = items.length > 1 || activePane() !== undefined;
/** What the preview has learnt, such as a picture's size. */
const note = ref<string>();
const facts = computed(() => {
  const { type, sizeBytes, mtimeMs } = item.value;
  return [type === 'file' && formatSize(sizeBytes), note.value ?? formatTime(mtimeMs)].filter(Boolean).join(' · ');
});

const stage = useTemplateRef<HTMLElement>('stage');
onMounted(() => stage.value?.focus());

function step(by: 1 | -1): void {
  const neighbour = items.at((items.indexOf(item.value) + by) % items.length);
  const next = items.length > 1 ? neighbour : stepCursor(by) && useTabs().target.first;
  if (!next) return;
  // What has the focus is about to go, and the keys would go with it.
  if (stage.value?.contains(document.activeElement)) stage.value.focus();
  [item.value, note.value] = [next, undefined];
}

function onKey(event: KeyboardEvent): void {
  const keys = keysOf(event);
  const arrow = event.target instanceof HTMLMediaElement ? /^Alt\+(Left|Right)$/ : /^(Alt\+)?(Left|Right)$/;
  if (keys === 'Space' && !(event.target instanceof HTMLButtonElement)) {
    if (!event.repeat) emit('close');
  } else if (arrow.test(keys)) step(keys.endsWith('Left') ? -1 : 1);
  else return;
  event.preventDefault();
  event.stopPropagation();
}

async function leaveFor(action: (location: Location) => unknown): Promise<void> {
  const { location } = item.value;
  emit('close');
  await nextTick();
  await action(location);
}
</script>

<template>
  <AppDialog
    :title="formatName(nameOf(item.location))"
    width="min(960px, 88vw)"
    height="min(700px, 82vh)"
    flush
    @close="emit('close')"
    @keydown.capture="onKey"
  >
    <div ref="stage" class="stage" tabindex="-1" autofocus>
      <StateView v-if="item.isFolder" :icon="Folder" title="Folder" />
      <StateView v-else-if="item.type === 'other'" :icon="FileCog" title="A pipe, socket or device has no preview" />
      <MediaPreview
        v-else-if="mediaKind"
        :key="`media ${formatLocation(item.location)}`"
        :location="item.location"
        :kind="mediaKind"
        @note="note = $event"
      />
      <TextPreview
        v-else
        :key="`text ${formatLocation(item.location)}`"
        :location="item.location"
        @note="note = $event"
      />
    </div>
    <template #actions>
      <span v-if="canStep" class="steps">
        <IconButton :icon="ChevronLeft" label="Previous" keys="Alt+Left" @click="step(-1)" />
        <IconButton :icon="ChevronRight" label="Next" keys="Alt+Right" @click="step(1)" />
      </span>
      <span class="truncate muted facts" role="status">{{ facts }}</span>
      <template v-if="isReadable(item)">
        <button v-if="!mediaKind" type="button" class="button" @click="leaveFor(edit)">Edit</button>
        <button type="button" class="button" @click="leaveFor(openWith)">Open With…</button>
      </template>
    </template>
  </AppDialog>
</template>

<style scoped>
.stage {
  display: flex;
  flex: 1;
  min-height: 0;
  border-top: 1px solid var(--border);
  outline: none;
  background: var(--surface);
  isolation: isolate;
}

.steps {
  display: flex;
  margin-left: -6px;
}

.facts {
  flex: 1;
}
</style>
