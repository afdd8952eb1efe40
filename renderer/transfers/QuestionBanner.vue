<script setup lang="ts">
import { CircleHelp } from '@lucide/vue';
import { computed } from 'vue';
import { formatNumber } from '../core/format';
import { ANSWER_KEYS, useQuestions } from './questions';
import { titleOfQuestion } from './words';

const questions = useQuestions();
const first = computed(() => questions.waiting[0]);
</script>

<template>
  <section v-if="first" class="banner warning" aria-label="Waiting question">
    <CircleHelp aria-hidden="true" />
    <p class="truncate" role="alert">
      <strong
        >{{
          questions.waiting.length > 1 ? `${formatNumber(questions.waiting.length)} transfers are` : 'A transfer is'
        }}
        waiting:</strong
      >
      {{ titleOfQuestion(first.question) }}
    </p>
    <kbd>{{ ANSWER_KEYS }}</kbd>
    <button type="button" class="button small primary" @mousedown.prevent @click="questions.show(first)">
      Answer…
    </button>
  </section>
</template>

<style scoped>
section {
  flex: none;
  padding-block: 6px;
  border-top: 1px solid var(--border);
}

p.truncate {
  flex: 1;
  white-space: nowrap;
}

strong {
  font-weight: 600;
}

kbd {
  border-color: transparent;
  background: none;
}
</style>
