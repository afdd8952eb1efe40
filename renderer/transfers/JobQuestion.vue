<!-- The frame of a job's question. Closing it cancels the job. -->
<script setup lang="ts">
import { ref } from 'vue';
import type { Question } from '../../electron/ipc/contract/transfers';
import AppDialog from '../ui/AppDialog.vue';
import NewNameField from './NewNameField.vue';
import type { Reply } from './questions';
import { titleOfQuestion } from './words';

type Choice = Exclude<Reply['choice'], 'use-name'>;

/** From left to right. */
const LABELS: Record<Choice, string> = {
  skip: 'Skip',
  rename: 'Keep Both',
  newer: 'Replace if Newer',
  overwrite: 'Replace',
  merge: 'Merge',
  'copy-target': 'Copy Its Target',
  'store-links': 'Store Links as Files',
  retry: 'Retry',
  'replace-characters': 'Replace Characters',
};

/** Enter must never destroy anything. */
const BY_PREFERENCE: Choice[] = ['merge', 'retry', 'rename', 'replace-characters', 'skip'];

const { question } = defineProps<{
  question: Question;
  toAll: string | undefined;
  /** For a question that a typed name can answer. */
  typed?: { jobId: string; taken: string };
}>();
const emit = defineEmits<{ close: [reply?: Reply] }>();

const applyToAll = ref(false);
const choices: string[] = question.choices;
const offered = (Object.keys(LABELS) as Choice[]).filter((choice) => choices.includes(choice));
const preferred = BY_PREFERENCE.find((choice) => choices.includes(choice));
</script>

<template>
  <AppDialog :title="titleOfQuestion(question)" width="600px" role="alertdialog" @close="emit('close')">
    <slot />
    <NewNameField
      v-if="typed"
      v-bind="typed"
      :question-id="question.id"
      :disabled="applyToAll"
      @rename="emit('close', { choice: 'use-name', name: $event, applyToAll: false })"
    />
    <label v-if="toAll" class="check"><input v-model="applyToAll" type="checkbox" /> {{ toAll }}</label>
    <template #actions>
      <button type="button" class="button aside" @click="emit('close')">Cancel</button>
      <button
        v-for="choice in offered"
        :key="choice"
        type="button"
        class="button"
        :class="{ primary: choice === preferred }"
        :autofocus="choice === preferred"
        @click="emit('close', { choice, applyToAll })"
      >
        {{ LABELS[choice] }}
      </button>
    </template>
  </AppDialog>
</template>

<style scoped>
.check {
  align-self: start;
}

.aside {
  margin-right: auto;
}
</style>
