<script setup lang="ts">
import type { Component } from 'vue';
import { vCut } from '../ui/cut';

defineProps<{ icon: Component; label: string; current?: boolean }>();
</script>

<template>
  <button type="button" class="entry" :aria-current="current ? 'location' : undefined" @mousedown.prevent>
    <span class="line">
      <component :is="icon" class="icon" aria-hidden="true" />
      <span v-cut class="label">{{ label }}</span>
      <slot />
    </span>
    <span v-if="$slots.below" class="below"><slot name="below" /></span>
  </button>
</template>

<style scoped>
.entry {
  display: block;
  flex: none;
  width: 100%;
  padding: 0 var(--space-2);
  border-radius: var(--radius);
  text-align: left;
}

.entry:hover {
  background: var(--hover);
}

.entry[aria-current] {
  background: color-mix(in srgb, var(--side) 16%, transparent);
}

.line {
  display: flex;
  gap: var(--space-1);
  align-items: center;
  height: var(--control-height);
}

.icon {
  margin-right: var(--space-1);
  color: var(--side);
}

.label {
  flex: 1;
}

.below {
  display: flex;
  gap: var(--space-2);
  align-items: center;
  margin: -5px 0 0 24px;
  padding-bottom: 5px;
  color: var(--text-muted);
  font-size: 11px;
  white-space: nowrap;
}
</style>
