<!-- A name that the target would refuse or alter. -->
<script setup lang="ts">
import { nameOf, parentOf } from '../../electron/ipc/contract/location';
import type { Question } from '../../electron/ipc/contract/transfers';
import { placeName } from '../browser/place-name';
import { formatCount, formatName } from '../core/format';
import JobQuestion from './JobQuestion.vue';

defineProps<{ jobId: string; question: Extract<Question, { kind: 'name' }> }>();
</script>

<template>
  <JobQuestion
    :question
    :typed="{ jobId, taken: nameOf(question.target) }"
    :to-all="
      question.othersCount > 0 ? `Apply to all ${formatCount(question.othersCount + 1, 'such name')}` : undefined
    "
  >
    <div class="selectable">
      <p>{{ formatName(question.cause) }} Replacing the characters gives “{{ formatName(question.proposal) }}”.</p>
      <p class="muted">It goes to {{ placeName(parentOf(question.target)) }}.</p>
    </div>
  </JobQuestion>
</template>
