<script setup lang="ts">
defineProps<{ facts: Record<string, string> }>();
</script>

<template>
  <dl>
    <template v-for="(value, term) in facts" :key="term">
      <dt class="muted">{{ term }}</dt>
      <dd class="selectable">{{ value }}</dd>
    </template>
  </dl>
</template>

<style scoped>
dl {
  display: grid;
  grid-template-columns: 130px minmax(0, 1fr);
  gap: var(--space-1) var(--space-3);
  font-variant-numeric: tabular-nums;
}
</style>
