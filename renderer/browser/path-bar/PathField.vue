<script setup lang="ts">
import { onMounted, ref, useId, useTemplateRef, watch } from 'vue';
import { formatLocation } from '../../../electron/ipc/contract/location';
import { formatName } from '../../core/format';
import { explanationOf, hasCode } from '../../core/ipc';
import { useShares } from '../../shares/store';
import { usePlaces } from '../../sidebar/places';
import { vCut } from '../../ui/cut';
import { browsing } from '../api';
import { goTo } from '../navigation';
import type { Pane } from '../pane/pane';
import { readTypedLocation } from './typed-location';

const props = defineProps<{ pane: Pane }>();
const { pane } = props;
const places = usePlaces();
const shares = useShares();

const text = ref(pane.location ? formatLocation(pane.location) : '');
const suggestions = ref<string[]>([]);
const chosen = ref(-1);
const problem = ref<string>();
const field = useTemplateRef<HTMLInputElement>('field');
const listId = useId();

const read = (typed: string) => readTypedLocation(typed, pane.location ?? places.home, places.home);

onMounted(() => field.value?.select());

watch(text, async (typed, _before, onCleanup) => {
  const controller = new AbortController();
  onCleanup(() => controller.abort());
  problem.value = undefined;
  chosen.value = -1;
  const lead = /^(.*\/|[^/:]+:)?/s.exec(typed)?.[0] ?? '';
  const prefix = typed.slice(lead.length);
  // What is half typed often names no folder, which is no news.
  const names = await browsing.call('complete', { folder: read(lead), prefix }, controller.signal).catch(() => []);
  if (controller.signal.aborted) return;
  const roots = shares.all
    .map(({ name }) => `${name}:/`)
    .filter((root) => root.toLowerCase().startsWith(prefix.toLowerCase()));
  suggestions.value = [...(lead === '' ? roots : []), ...names.map((name) => `${lead}${name}/`)];
});

watch(chosen, (index) => document.getElementById(`${listId}-option-${index}`)?.scrollIntoView({ block: 'nearest' }));

function close(): void {
  pane.editingPath = false;
  pane.focus();
}

async function submit(typed = suggestions.value[chosen.value] ?? text.value): Promise<void> {
  if (typed === '') return close();
  const location = read(typed);
  const share = shares.named(location.share)?.name ?? location.share;
  try {
    await goTo({ ...location, share });
  } catch (error) {
    const { cause, remedy } = explanationOf(error);
    // For a share that the host does not offer, the pane shows the way to those that it does.
    if (!hasCode(error, 'ENODEV')) return void (problem.value = `${cause} ${remedy}`);
    pane.go({ ...location, share });
  }
  close();
}

function complete(event: KeyboardEvent): void {
  const suggestion = suggestions.value[Math.max(0, chosen.value)];
  if (suggestion === undefined) return;
  event.preventDefault();
  text.value = suggestion;
}

function step(by: number): void {
  chosen.value = Math.max(-1, Math.min(suggestions.value.length - 1, chosen.value + by));
}

function onBlur(): void {
  if (document.activeElement !== field.value) pane.editingPath = false;
}
</script>

<template>
  <div class="path-field">
    <input
      ref="field"
      v-model="text"
      class="field"
      role="combobox"
      aria-label="Location"
      aria-autocomplete="list"
      placeholder="share:/folder or /folder"
      :aria-invalid="problem !== undefined"
      :aria-controls="listId"
      :aria-expanded="suggestions.length > 0 && !problem"
      :aria-activedescendant="chosen < 0 ? undefined : `${listId}-option-${chosen}`"
      @keydown.enter.prevent="submit()"
      @keydown.esc.prevent="close"
      @keydown.tab.exact="complete"
      @keydown.down.prevent="step(1)"
      @keydown.up.prevent="step(-1)"
      @blur="onBlur"
    />
    <p v-if="problem" class="below problem error-text" role="alert">{{ problem }}</p>
    <div
      v-show="suggestions.length > 0 && !problem"
      :id="listId"
      class="below"
      role="listbox"
      aria-label="Folders"
      @mousedown.prevent
    >
      <div
        v-for="(suggestion, index) in suggestions"
        :id="`${listId}-option-${index}`"
        :key="suggestion"
        v-cut
        role="option"
        :aria-selected="index === chosen"
        @click="submit(suggestion)"
      >
        {{ formatName(/([^/]+)\/$/s.exec(suggestion)?.[1] ?? suggestion) }}
      </div>
    </div>
  </div>
</template>

<style scoped>
.path-field {
  position: relative;
  display: flex;
  flex: 1;
  min-width: 0;
  color: var(--text);
}

.field {
  flex: 1;
  min-height: 26px;
  padding-block: 0;
}

.below {
  position: absolute;
  inset: calc(100% + 2px) 0 auto;
  z-index: 5;
  max-height: 270px;
  padding: var(--space-1);
  overflow-y: auto;
  border: 1px solid var(--border);
  border-radius: var(--radius);
  background: var(--surface-raised);
  box-shadow: var(--shadow);
}

.problem {
  padding: var(--space-2);
  overflow-wrap: anywhere;
}

[role='option'] {
  padding: 0 var(--space-2);
  border-radius: var(--space-1);
  line-height: 26px;
}

[role='option']:hover {
  background: var(--hover);
}

[role='option'][aria-selected='true'] {
  background: var(--selection);
}
</style>
