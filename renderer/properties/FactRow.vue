<script setup lang="ts">
defineProps<{ term: string }>();
</script>

<template>
  <div class="fact">
    <dt class="muted">{{ term }}</dt>
    <dd class="selectable"><slot /></dd>
  </div>
</template>

<style scoped>
.fact {
  display: grid;
  grid-template-columns: 104px minmax(0, 1fr);
  gap: var(--space-2);
  align-items: baseline;
  padding: 2px 0;
}
</style>
