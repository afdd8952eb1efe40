<script setup lang="ts">
import { useId } from 'vue';

defineProps<{ title: string; isNested?: boolean }>();
const titleId = useId();
</script>

<template>
  <section :aria-labelledby="titleId">
    <component :is="isNested ? 'h3' : 'h2'" :id="titleId" class="title">{{ title }}</component>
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

.title {
  padding-bottom: var(--space-1);
  border-bottom: 1px solid var(--border);
  font-weight: 600;
}

h3 {
  color: var(--text-muted);
}
</style>
