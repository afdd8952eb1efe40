<!-- Problems, with those of one reason together. -->
<script setup lang="ts">
import { computed, reactive } from 'vue';
import { groupProblems } from '../../electron/ipc/contract/problem-groups';
import { formatCount, formatName, formatNumber } from '../core/format';
import type { Explanation } from '../core/ipc';
import ProblemText from './ProblemText.vue';

const SHOWN_AT_FIRST = 4;

type Problem = Pick<Explanation, 'summary' | 'cause' | 'remedy'> & Partial<Explanation>;

/** `count` includes those that were too many to list. */
const { problems, count = 0 } = defineProps<{ problems: Problem[]; count?: number }>();

const groups = computed(() => groupProblems(problems));
const unfolded = reactive(new Set<number>());
</script>

<template>
  <ul>
    <li v-for="(group, index) in groups" :key="index">
      <ProblemText v-if="group.problems.length === 1" :problem="group.problems[0]" />
      <div v-else class="selectable">
        <p>{{ formatCount(group.problems.length, 'item') }}{{ group.cause ? `: ${formatName(group.cause)}` : '' }}</p>
        <p v-if="group.remedy" class="muted">{{ formatName(group.remedy) }}</p>
        <div class="entries">
          <p v-for="(one, at) in group.problems.slice(0, unfolded.has(index) ? undefined : SHOWN_AT_FIRST)" :key="at">
            {{ formatName(one.path ?? one.summary) }}
            <span v-if="!group.cause" class="muted">– {{ formatName(one.cause) }}</span>
          </p>
          <button
            v-if="group.problems.length > SHOWN_AT_FIRST"
            type="button"
            class="button small"
            @click="unfolded.delete(index) || unfolded.add(index)"
          >
            {{ unfolded.has(index) ? 'Show Fewer' : `Show All ${formatNumber(group.problems.length)}` }}
          </button>
        </div>
      </div>
    </li>
    <li v-if="count > problems.length" class="muted">And {{ formatNumber(count - problems.length) }} more.</li>
  </ul>
</template>

<style scoped>
ul {
  margin: 0;
  padding: 0;
  list-style: none;
}

li {
  padding: var(--space-2) 0;
  border-top: 1px solid var(--border);
}

.entries {
  margin-top: var(--space-2);
  padding-left: var(--space-3);
  border-left: 2px solid var(--border);
  font-size: var(--font-size-small);
}

button {
  margin-top: var(--space-1);
}
</style>
