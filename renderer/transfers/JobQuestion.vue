<!-- The frame of a question that buttons alone answer. Closing it cancels the job. -->
<script setup lang="ts">
import { ref } from 'vue';
import type { Question } from '../../electron/ipc/contract/transfers';
import AppDialog from '../ui/AppDialog.vue';
import type { Reply } from './reactions';

type Choice = Exclude<Question, { kind: 'name' }>['choices'][number];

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
};

/** Enter must never destroy anything: a question can appear while the user is typing. */
const BY_PREFERENCE: Choice[] = ['merge', 'retry', 'rename', 'skip'];

const { choices } = defineProps<{ title: string; choices: Choice[]; toAll: string | undefined }>();
const emit = defineEmits<{ close: [reply?: Reply] }>();

const applyToAll = ref(false);
const offered = (Object.keys(LABELS) as Choice[]).filter((choice) => choices.includes(choice));
const preferred = BY_PREFERENCE.find((choice) => choices.includes(choice));
</script>

<template>
  <AppDialog :title width="600px" role="alertdialog" @close="emit('close')">
    <slot />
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
