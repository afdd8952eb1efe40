<!-- A link that cannot be made, or an entry that is in use. -->
<script setup lang="ts">
import { computed } from 'vue';
import { formatLocation, parentOf } from '../../electron/ipc/contract/location';
import type { Question } from '../../electron/ipc/contract/transfers';
import { formatName } from '../core/format';
import JobQuestion from './JobQuestion.vue';
import { quoted } from './words';

const { question } = defineProps<{ question: Extract<Question, { kind: 'link' | 'busy' }>; hasMore: boolean }>();

const words = computed(() => {
  if (question.kind === 'link') {
    return {
      title: `The link ${quoted(question.source)} cannot be made there`,
      fact: `It points to “${question.linkTarget}”.`,
      toAll: 'Apply to all links',
    };
  }
  const state = question.problem.code === 'ENOTEMPTY' ? 'is not empty' : 'is in use';
  return {
    title: `${quoted(question.location)} ${state}`,
    fact: `It is in “${formatLocation(parentOf(question.location))}”.`,
    toAll: 'If I skip it, skip all others like it',
  };
});
</script>

<template>
  <JobQuestion :title="words.title" :choices="question.choices" :to-all="hasMore ? words.toAll : undefined">
    <p class="selectable">{{ formatName(`${question.problem.cause} ${words.fact}`) }}</p>
    <p class="selectable muted">{{ formatName(question.problem.remedy) }}</p>
  </JobQuestion>
</template>
