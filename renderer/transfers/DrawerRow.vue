<script setup lang="ts">
import type { Component } from 'vue';
import { vCut } from '../ui/cut';

defineProps<{
  icon: Component;
  tone: 'accent' | 'success' | 'warning' | 'danger' | 'text-muted';
  title: string;
  /** On one line. */
  brief?: boolean | undefined;
}>();
</script>

<template>
  <li :aria-label="title" :class="{ brief }">
    <component :is="icon" class="mark" :style="{ color: `var(--${tone})` }" aria-hidden="true" />
    <div class="words">
      <p v-cut :title>{{ title }}</p>
      <slot />
    </div>
    <div class="buttons"><slot name="buttons" /></div>
  </li>
</template>

<style scoped>
li {
  display: flex;
  gap: var(--space-3);
  padding: var(--space-2) var(--space-3);
}

li + li {
  border-top: 1px solid var(--border);
}

.mark {
  margin-top: 1px;
}

.words {
  display: flex;
  flex: 1;
  flex-direction: column;
  gap: 3px;
  min-width: 0;
  font-size: var(--font-size-small);
  font-variant-numeric: tabular-nums;
}

.words > :first-child {
  font-size: var(--font-size);
  font-variant-numeric: normal;
}

.buttons {
  display: flex;
  gap: var(--space-1);
  align-items: center;
  height: 38px;
}

.brief {
  --control-height: 24px;
  align-items: center;
  padding-block: 3px;
}

.brief .words {
  flex-direction: row;
  gap: var(--space-3);
  align-items: baseline;
  white-space: nowrap;
}

.brief .words > :first-child {
  flex: none;
  max-width: 70%;
}

.brief .buttons {
  height: auto;
}
</style>
