<script setup lang="ts">
import { CircleAlert } from '@lucide/vue';
import type { Explanation } from '../core/ipc';
import StateView from './StateView.vue';

defineProps<{ error: Explanation }>();
</script>

<template>
  <StateView :icon="CircleAlert" :title="error.summary" role="alert">
    <p class="selectable">{{ error.cause }} {{ error.remedy }}</p>
    <template v-if="$slots.default" #actions><slot /></template>
  </StateView>
</template>
