<!-- Fills its parent when there is nothing else to show: empty, loading or failed. -->
<script setup lang="ts">
import type { Component } from 'vue';

defineProps<{
  title: string;
  icon?: Component;
  /** Appears only after a moment, so that quick work does not flicker. */
  loading?: boolean;
}>();
</script>

<template>
  <div class="state" :class="{ loading }" role="status">
    <div class="content">
      <component :is="icon" v-if="icon" :size="40" class="picture" aria-hidden="true" />
      <p class="title">{{ title }}</p>
      <div v-if="$slots.default" class="detail"><slot /></div>
      <div v-if="$slots.actions" class="actions"><slot name="actions" /></div>
    </div>
  </div>
</template>

<style scoped>
.state {
  display: flex;
  flex: 1;
  min-width: 0;
  min-height: 0;
  padding: var(--space-4);
  overflow: auto;
}

.content {
  display: flex;
  flex-direction: column;
  gap: var(--space-2);
  align-items: center;
  width: min(100%, 480px);
  margin: auto;
  text-align: center;
  overflow-wrap: anywhere;
}

svg.picture {
  color: var(--text-muted);
  stroke-width: 1.25;
}

.title {
  font-size: var(--font-size-title);
  font-weight: 600;
}

.loading {
  animation: wait 250ms step-end;
}

.loading .title {
  color: var(--text-muted);
  font-size: inherit;
  font-weight: normal;
}

.detail {
  display: flex;
  flex-direction: column;
  gap: var(--space-2);
  width: 100%;
  color: var(--text-muted);
}

.actions {
  display: flex;
  flex-wrap: wrap;
  gap: var(--space-2);
  justify-content: center;
  margin-top: var(--space-2);
}

@keyframes wait {
  from {
    opacity: 0;
  }
}
</style>
