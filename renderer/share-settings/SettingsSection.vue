<script setup lang="ts">
import { useId } from 'vue';

defineProps<{ title: string }>();
const titleId = useId();
</script>

<template>
  <section :aria-labelledby="titleId">
    <h2 :id="titleId">{{ title }}</h2>
    <slot />
  </section>
</template>

<style scoped>
section {
  display: flex;
  flex-direction: column;
  gap: var(--space-3);
  min-width: 0;
}

h2 {
  padding-bottom: var(--space-1);
  border-bottom: 1px solid var(--border);
  font-weight: 600;
}
</style>
