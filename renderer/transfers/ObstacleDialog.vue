<!-- A link that cannot be made, or an entry that is in use. -->
<script setup lang="ts">
import { computed } from 'vue';
import { parentOf } from '../../electron/ipc/contract/location';
import type { Question } from '../../electron/ipc/contract/transfers';
import { placeName } from '../browser/place-name';
import { formatName } from '../core/format';
import JobQuestion from './JobQuestion.vue';

const { question } = defineProps<{ question: Extract<Question, { kind: 'link' | 'busy' }>; hasMore: boolean }>();

const words = computed(() =>
  question.kind === 'link'
    ? { fact: `It points to “${question.linkTarget}”.`, toAll: 'Apply to all links' }
    : { fact: `It is in ${placeName(parentOf(question.location))}.`, toAll: 'If I skip it, skip all others like it' },
);
</script>

<template>
  <JobQuestion :question :to-all="hasMore ? words.toAll : undefined">
    <p class="selectable">{{ formatName(`${question.problem.cause} ${words.fact}`) }}</p>
    <p class="selectable muted">{{ formatName(question.problem.remedy) }}</p>
  </JobQuestion>
</template>
