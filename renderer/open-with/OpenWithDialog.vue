<script setup lang="ts">
import { computed, nextTick, onBeforeUnmount, ref, shallowRef, useTemplateRef } from 'vue';
import type { Location } from '../../electron/ipc/contract/location';
import type { Application } from '../../electron/ipc/contract/open-with';
import { explanationOf, type Explanation } from '../core/ipc';
import AppDialog from '../ui/AppDialog.vue';
import ErrorState from '../ui/ErrorState.vue';
import StateView from '../ui/StateView.vue';
import { quotedName } from './actions';
import { outside } from './store';

const { location } = defineProps<{ location: Location }>();
const emit = defineEmits<{ close: [] }>();

const applications = shallowRef<Application[]>();
const unreadable = shallowRef<Explanation>();
const chosen = ref<string>();
const command = ref('');
const problem = shallowRef<Explanation>();
/** How much of the working copy is made, while the application is being started. */
const progress = ref<number>();
const list = useTemplateRef<HTMLSelectElement>('list');
const field = useTemplateRef<HTMLInputElement>('field');

const closing = new AbortController();
onBeforeUnmount(() => closing.abort());

const groups = computed(() =>
  [
    { label: 'Recommended', members: applications.value?.filter(({ fit }) => fit !== 'other') ?? [] },
    { label: 'Other applications', members: applications.value?.filter(({ fit }) => fit === 'other') ?? [] },
  ].filter(({ members }) => members.length > 0),
);

function choose(id: string | undefined): void {
  chosen.value = id;
  command.value = applications.value?.find((application) => application.id === id)?.command ?? '';
}

async function load(): Promise<void> {
  applications.value = await outside.call('applications', location, closing.signal);
  choose(applications.value.find(({ fit }) => fit !== 'other')?.id);
  await nextTick();
  (list.value ?? field.value)?.focus();
}
load().catch((error: unknown) => (unreadable.value = explanationOf(error)));

async function open(): Promise<void> {
  if (progress.value !== undefined || command.value.trim() === '') return;
  [progress.value, problem.value] = [0, undefined];
  try {
    for await (const done of outside.stream('open', { location, command: command.value }, closing.signal))
      progress.value = done;
    emit('close');
  } catch (error) {
    [progress.value, problem.value] = [undefined, explanationOf(error)];
  }
}
</script>

<template>
  <AppDialog :title="`Open ${quotedName(location)} With`" @close="emit('close')" @submit="open">
    <ErrorState v-if="unreadable" :error="unreadable" />
    <StateView v-else-if="!applications" class="waiting" loading title="Looking for applications…" />
    <template v-else>
      <select
        v-if="groups.length > 0"
        ref="list"
        class="field"
        size="8"
        aria-label="Application"
        :value="chosen"
        @change="choose(list?.value)"
        @keydown.enter.prevent="open"
        @dblclick="open"
      >
        <optgroup v-for="{ label, members } in groups" :key="label" :label>
          <option v-for="{ id, name, fit } in members" :key="id" :value="id">
            {{ name }}{{ fit === 'default' ? ' (default)' : '' }}
          </option>
        </optgroup>
      </select>
      <p v-else class="muted">The desktop lists no application that opens files. Type a command instead.</p>
      <label class="labelled"
        >Command <input ref="field" v-model="command" class="field" @input="chosen = undefined"
      /></label>
      <p v-if="problem" class="error-text" role="alert">{{ problem.cause }} {{ problem.remedy }}</p>
      <progress v-else-if="progress" :value="progress" aria-label="Making a working copy" />
      <p v-else-if="location.share !== null" class="muted">What you save there goes back to the share.</p>
    </template>
    <template #actions>
      <button type="button" class="button" @click="emit('close')">Cancel</button>
      <button type="submit" class="button primary" :disabled="command.trim() === '' || progress !== undefined">
        Open
      </button>
    </template>
  </AppDialog>
</template>

<style scoped>
.waiting {
  min-height: 240px;
}

select {
  flex: none;
  padding: var(--space-1);
}

optgroup {
  color: var(--text-muted);
  font-weight: normal;
}

option {
  padding: 3px var(--space-2);
  border-radius: var(--space-1);
  color: var(--text);
}

/* A list box takes only an image in place of the system's colour. */
option:checked {
  background: linear-gradient(var(--selection), var(--selection));
  -webkit-text-fill-color: var(--text);
}
</style>
