<script setup lang="ts">
import { Search as SearchIcon, SearchX } from '@lucide/vue';
import { nextTick, onBeforeUnmount, useTemplateRef, watch } from 'vue';
import { formatLocation } from '../../electron/ipc/contract/location';
import ProblemsDialog from '../browser/tab/ProblemsDialog.vue';
import { openDialog } from '../core/dialogs';
import { formatCount, formatName, formatNumber } from '../core/format';
import { keysOf } from '../core/keys';
import type { Tab } from '../core/tabs';
import ErrorState from '../ui/ErrorState.vue';
import ExclusionsField from '../ui/ExclusionsField.vue';
import StateView from '../ui/StateView.vue';
import HitList from './HitList.vue';
import { MAX_HITS, type Search } from './search';

const TYPING_PAUSE_MS = 300;

const props = defineProps<{ tab: Tab<Search>; active: boolean }>();
const search = props.tab.state;
const { query, results } = search;
const where = formatName(formatLocation(search.folder));

const nameField = useTemplateRef<HTMLInputElement>('nameField');
const list = useTemplateRef<{ focus: () => void }>('list');

let timer: number | undefined;

function start(): void {
  clearTimeout(timer);
  void search.start();
}

function stop(): void {
  clearTimeout(timer);
  search.stop();
}

watch(query, () => {
  clearTimeout(timer);
  timer = window.setTimeout(start, TYPING_PAUSE_MS);
});
onBeforeUnmount(stop);

watch(
  () => props.active,
  async (active) => {
    await nextTick();
    if (active) (results.selected.size > 0 ? list.value : nameField.value)?.focus();
  },
  { immediate: true },
);

function onKey(event: KeyboardEvent): void {
  const keys = keysOf(event);
  const inField = event.target instanceof HTMLInputElement;
  if (keys === 'Escape' && results.phase === 'running') stop();
  else if (keys === 'Ctrl+F') nameField.value?.select();
  else if (keys === 'Ctrl+R' || (keys === 'Enter' && inField)) start();
  else if (keys === 'Down' && inField) list.value?.focus();
  else return;
  event.preventDefault();
}
</script>

<template>
  <div class="search" @keydown="onKey">
    <div class="form" role="search">
      <label
        >Name <input ref="nameField" v-model="query.name" class="field" placeholder="Part of it, or *.txt"
      /></label>
      <label>Contains <input v-model="query.content" class="field" placeholder="Text in the file" /></label>
      <label class="check"><input v-model="query.matchCase" type="checkbox" /> Match case</label>
      <button type="button" class="button" @click="results.phase === 'running' ? stop() : start()">
        {{ results.phase === 'running' ? 'Stop' : 'Search' }}
      </button>
      <ExclusionsField v-model="query.exclude" class="left-out" />
    </div>

    <p v-if="results.failure && results.count > 0" class="banner danger" role="alert">
      {{ results.failure.summary }} {{ results.failure.cause }} {{ results.failure.remedy }}
    </p>
    <p v-else-if="results.phase === 'full'" class="banner warning" role="alert">
      The search stopped at {{ formatNumber(MAX_HITS) }} results. Ask for something narrower.
    </p>
    <div v-if="results.problemCount > 0" class="banner warning">
      <p>{{ formatCount(results.problemCount, 'file or folder', 'files or folders') }} could not be searched.</p>
      <button
        type="button"
        class="button small"
        @click="openDialog(ProblemsDialog, { title: 'Not searched', problems: results.problems })"
      >
        Show Why
      </button>
    </div>

    <HitList v-if="results.count > 0" ref="list" :search />
    <ErrorState v-else-if="results.failure" :error="results.failure">
      <button type="button" class="button" @click="start">Try Again</button>
    </ErrorState>
    <StateView v-else-if="results.phase === 'running'" loading title="Searching…" />
    <StateView v-else-if="results.phase === 'idle'" :icon="SearchIcon" :title="`Search below ${where}`">
      <p>Type part of a name, text that a file contains, or both.</p>
    </StateView>
    <StateView
      v-else
      :icon="SearchX"
      :title="results.phase === 'stopped' ? 'Stopped before anything was found' : 'Nothing found'"
    >
      <p v-if="results.phase === 'done'">
        Nothing below {{ where }} matches. Try a shorter text, or a folder further up.
      </p>
    </StateView>
  </div>
</template>

<style scoped>
.search {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-height: 0;
}

.form {
  display: flex;
  flex-wrap: wrap;
  gap: var(--space-1) var(--space-3);
  padding: var(--space-1) 6px var(--space-1) var(--space-3);
  border-bottom: 1px solid var(--border);
}

label {
  white-space: nowrap;
}

.left-out {
  width: 100%;
}

label:not(.check) {
  display: flex;
  flex: 1;
  gap: var(--space-2);
  align-items: center;
}

.field {
  flex: 1;
  width: 0;
}

.form .button {
  width: 68px;
}

.banner p {
  flex: 1;
}
</style>
