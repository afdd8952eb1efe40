<!-- A link that cannot be made, or an entry that is in use. -->
<script setup lang="ts">
import { computed } from 'vue';
import type { Question } from '../../electron/ipc/contract/transfers';
import { formatName } from '../core/format';
import JobQuestion from './JobQuestion.vue';
import ProblemText from './ProblemText.vue';
import { quoted } from './words';

const { question } = defineProps<{ question: Exclude<Question, { kind: 'conflict' }>; hasMore: boolean }>();

const words = computed(() => {
  if (question.kind === 'link') {
    return { title: `The link ${quoted(question.source)} cannot be made there`, toAll: 'Apply to all links' };
  }
  const state = question.problem.code === 'ENOTEMPTY' ? 'is not empty' : 'is in use';
  return { title: `${quoted(question.location)} ${state}`, toAll: 'If I skip it, skip all others like it' };
});
</script>

<template>
  <JobQuestion :title="words.title" :choices="question.choices" :to-all="hasMore ? words.toAll : undefined">
    <template v-if="question.kind === 'link'">
      <p class="selectable">{{ question.problem.cause }} It points to “{{ formatName(question.linkTarget) }}”.</p>
      <p class="selectable muted">{{ formatName(question.problem.remedy) }}</p>
    </template>
    <ProblemText v-else :problem="question.problem" />
  </JobQuestion>
</template>
