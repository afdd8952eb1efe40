<!-- Two entries beside each other. If they are a row of a checklist, it gives the choice that is made for that. -->
<script setup lang="ts">
import type { Extension } from '@codemirror/state';
import { ChevronDown, ChevronUp, FileDiff } from '@lucide/vue';
import { computed, onBeforeUnmount, ref, useTemplateRef } from 'vue';
import type { Both, Choice, Entry, Row, Side } from '../../../electron/ipc/contract/compare';
import { formatName, formatNumber, formatSize, formatTime } from '../../core/format';
import { useLatest } from '../../core/latest';
import { languageFor } from '../../editor/extensions';
import SideBySide from '../../editor/SideBySide.vue';
import AppDialog from '../../ui/AppDialog.vue';
import ErrorState from '../../ui/ErrorState.vue';
import IconButton from '../../ui/IconButton.vue';
import StateView from '../../ui/StateView.vue';
import FolderHead from '../FolderHead.vue';
import { OFFERS, suits } from '../list/choices';
import { KINDS, TYPE_NAMES } from '../words';
import ByteCheck from './ByteCheck.vue';
import { readContents, type Contents } from './contents';

const SIDES: Side[] = ['left', 'right'];

const { name, entries, row } = defineProps<{ name: string; entries: Both<Entry | undefined>; row?: Row }>();
const emit = defineEmits<{ close: [choice?: Choice] }>();

const offers = OFFERS.filter((offer) => row && row.possible.length > 1 && suits(offer, row));
const reading = new AbortController();
onBeforeUnmount(() => reading.abort());

const loaded = useLatest<[Contents, Extension]>(() =>
  Promise.all([readContents(entries, reading.signal), languageFor(name)]),
);
const contents = computed(() => loaded.value?.value?.[0]);
const texts = computed(() => {
  const found = contents.value;
  if (found?.kind !== 'texts') return undefined;
  const shown = (label: string, side: Side) => ({ label, text: found[side]?.text ?? '' });
  return { left: shown('Left', 'left'), right: shown('Right', 'right'), language: loaded.value?.value?.[1] ?? [] };
});

function factsOf(side: Side): string {
  const entry = entries[side];
  if (!entry) return '';
  const text = contents.value?.kind === 'texts' ? contents.value[side] : undefined;
  const what = entry.type === 'file' ? formatSize(entry.sizeBytes) : TYPE_NAMES[entry.type];
  return [what, formatTime(entry.mtimeMs), text?.encoding, text?.lineEnds].filter(Boolean).join(' · ');
}

const view = useTemplateRef<{ showChange: (index: number) => void }>('view');
const changeCount = ref(0);
const changeIndex = ref(0);

function step(by: number): void {
  if (changeCount.value === 0) return;
  changeIndex.value = (changeIndex.value + by + changeCount.value) % changeCount.value;
  view.value?.showChange(changeIndex.value);
}
</script>

<template>
  <AppDialog
    :title="formatName(name) + (row ? ` · ${KINDS[row.kind]}` : '')"
    width="min(1200px, 96vw)"
    height="min(720px, 92vh)"
    flush
    @close="emit('close')"
    @keydown.alt.down.prevent="step(1)"
    @keydown.alt.up.prevent="step(-1)"
  >
    <div class="sides">
      <div v-for="side in SIDES" :key="side">
        <FolderHead v-if="entries[side]" :location="entries[side].location" />
        <p v-else class="muted">Not on the {{ side }}</p>
        <p class="facts muted">{{ factsOf(side) }}</p>
      </div>
    </div>
    <p v-if="row?.problem && row.kind !== 'unknown'" class="banner warning">
      {{ row.problem.summary }} {{ row.problem.cause }} {{ row.problem.remedy }}
    </p>
    <ErrorState v-if="row?.problem && row.kind === 'unknown'" :error="row.problem" />
    <ErrorState v-else-if="loaded?.failure" :error="loaded.failure" />
    <SideBySide v-else-if="texts" ref="view" v-bind="texts" @compared="changeCount = $event" />
    <StateView v-else-if="contents?.kind === 'verdict'" :icon="FileDiff" :title="contents.title">
      <p>{{ formatName(contents.detail) }}</p>
      <ByteCheck
        v-if="contents.bytes && entries.left && entries.right"
        :left="entries.left"
        :right="entries.right"
        :at-once="contents.bytes === 'at-once'"
      />
    </StateView>
    <StateView v-else loading title="Reading…" />
    <template #actions>
      <div class="changes">
        <template v-if="changeCount > 1">
          <IconButton :icon="ChevronUp" label="Previous Change" keys="Alt+Up" @click="step(-1)" />
          <IconButton :icon="ChevronDown" label="Next Change" keys="Alt+Down" @click="step(1)" />
          <span class="muted" role="status"
            >{{ formatNumber(changeIndex + 1) }} of {{ formatNumber(changeCount) }}</span
          >
        </template>
      </div>
      <button
        v-for="{ choice, label, icon, actions } in offers"
        :key="choice"
        type="button"
        class="button"
        :aria-pressed="row && actions.includes(row.action)"
        :autofocus="row && actions.includes(row.action)"
        title="Sets the arrow. Nothing is changed until you synchronise."
        @click="emit('close', choice)"
      >
        <component :is="icon" aria-hidden="true" />{{ label }}
      </button>
      <button v-if="offers.length === 0" type="button" class="button" @click="emit('close')">Close</button>
    </template>
  </AppDialog>
</template>

<style scoped>
.sides {
  display: grid;
  flex: none;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  border-block: 1px solid var(--border);
  background: var(--surface-chrome);
}

.sides > div {
  padding: 6px var(--space-4);
}

.sides > div + div {
  border-left: 1px solid var(--border);
}

.facts {
  margin-top: 2px;
  font-size: var(--font-size-small);
}

.changes {
  display: flex;
  flex: 1;
  align-items: center;
  min-height: var(--control-height);
  white-space: nowrap;
}

.button {
  padding: 0 var(--space-2);
}

.button[aria-pressed='true'] {
  border-color: var(--accent);
  background: var(--selection);
}
</style>
