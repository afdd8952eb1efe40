<script setup lang="ts">
import { formatName } from '../core/format';
import type { Explanation } from '../core/ipc';

defineProps<{ problem: Pick<Explanation, 'summary' | 'cause' | 'remedy'> }>();
</script>

<template>
  <div class="selectable">
    <p>{{ formatName(problem.summary) }}</p>
    <p class="muted">{{ formatName(`${problem.cause} ${problem.remedy}`) }}</p>
  </div>
</template>
