<script setup lang="ts">
import type { Component } from 'vue';

defineProps<{ icon: Component; label: string; keys?: string | undefined }>();
</script>

<template>
  <button type="button" class="icon-button" :aria-label="label" :title="keys ? `${label} (${keys})` : label">
    <component :is="icon" aria-hidden="true" />
  </button>
</template>
