<script setup lang="ts">
import { TriangleAlert } from '@lucide/vue';
import { formatCount } from '../core/format';
import { showLostWrites } from './actions';
import { useLostWrites } from './store';

const lost = useLostWrites();
</script>

<template>
  <button v-if="lost.count > 0" type="button" class="button quiet small error-text" @click="showLostWrites">
    <TriangleAlert :size="14" aria-hidden="true" />
    {{ formatCount(lost.count, 'lost write') }}
  </button>
</template>
