<script setup lang="ts">
import { nextTick, onMounted, ref, shallowRef, useId, useTemplateRef, watch, type CSSProperties } from 'vue';
import { nameOf, parentOf } from '../../../electron/ipc/contract/location';
import { formatName } from '../../core/format';
import type { Item } from '../../core/target';
import { showToast } from '../../core/toasts';
import { browsing } from '../api';
import { stemLength } from '../listing/names';
import type { Pane } from '../pane/pane';
import { useNameCheck } from './name-check';
import NameNote from './NameNote.vue';

const NOTE_PX = { width: 320, height: 140, gap: 4 };

const props = defineProps<{ pane: Pane; item: Item; topPx: number }>();
const { pane, item } = props;

const oldName = nameOf(item.location);
const name = ref(oldName);
const field = useTemplateRef<HTMLInputElement>('field');
const noteId = useId();
const { problem, attempt } = useNameCheck(name, {
  folder: parentOf(item.location),
  isFolder: item.isFolder,
  oldName,
});
let working = false;
let ended = false;

onMounted(() => {
  field.value?.focus({ preventScroll: true });
  field.value?.setSelectionRange(0, item.isFolder ? oldName.length : stemLength(oldName));
});

const hasFocus = (): boolean => document.activeElement === field.value;

function end(): void {
  ended = true;
  if (hasFocus()) field.value?.closest<HTMLElement>('[role=grid]')?.focus();
  if (pane.renaming === oldName) pane.renaming = undefined;
}

async function rename(): Promise<boolean> {
  const { listing } = pane;
  const wasSelected = pane.selection.cursor === oldName;
  const renamed = await attempt((typed) => browsing.call('rename', { source: item.location, name: typed }));
  if (renamed && pane.listing === listing && wasSelected && pane.selection.rows.every((row) => row.name === oldName)) {
    pane.select([nameOf(renamed)]);
  }
  return renamed !== undefined;
}

/** A name that is refused stays in the field, to be mended. If the user has left the field, a message tells of it. */
async function commit(): Promise<void> {
  if (working || ended) return;
  working = true;
  const refused = name.value !== oldName && !(await rename());
  working = false;
  if (refused && hasFocus()) return;
  if (refused)
    showToast({ title: `“${formatName(oldName)}” keeps its name`, detail: formatName(problem.value?.cause ?? '') });
  end();
}

async function onBlur(): Promise<void> {
  // The view gives the focus back to a row that it has only moved.
  await nextTick();
  // Going to another window, to copy a name from it perhaps, is not leaving the field.
  if (!hasFocus()) await commit();
}

async function take(proposal: string): Promise<void> {
  name.value = proposal;
  await commit();
}

function complete(event: KeyboardEvent): void {
  if (!problem.value?.proposal) return;
  event.preventDefault();
  name.value = problem.value.proposal;
}

/** A row clips what it holds, so the note lies over the page: below the field, or above it near the bottom. */
const notePlace = shallowRef<CSSProperties>();
watch(
  [problem, () => pane.offsetPx, () => props.topPx],
  () => {
    const { left, top, bottom } = field.value?.getBoundingClientRect() ?? new DOMRect();
    const { width, height, gap } = NOTE_PX;
    notePlace.value = {
      maxWidth: `${width}px`,
      left: `${Math.min(left, innerWidth - width - gap)}px`,
      ...(bottom + height < innerHeight ? { top: `${bottom + gap}px` } : { bottom: `${innerHeight - top + gap}px` }),
    };
  },
  { flush: 'post' },
);
</script>

<template>
  <input
    ref="field"
    v-model="name"
    class="field rename"
    aria-label="New name"
    :aria-invalid="problem !== undefined"
    :aria-describedby="problem && noteId"
    @keydown.enter.prevent="commit"
    @keydown.esc.prevent="end"
    @keydown.tab.exact="complete"
    @blur="onBlur"
  />
  <Teleport to="body">
    <NameNote
      v-if="problem"
      :id="noteId"
      class="note"
      :style="notePlace"
      :problem
      keys="Tab"
      @mousedown.prevent
      @take="take"
    />
  </Teleport>
</template>

<style scoped>
.note {
  position: fixed;
  z-index: 15;
  padding: var(--space-2) var(--space-3);
  border: 1px solid var(--border-strong);
  border-radius: var(--space-2);
  background: var(--surface-raised);
  box-shadow: var(--shadow);
}
</style>
