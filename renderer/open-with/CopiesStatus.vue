<script setup lang="ts">
import { ExternalLink, TriangleAlert } from '@lucide/vue';
import { formatCount } from '../core/format';
import { showCopies } from './actions';
import { useWorkingCopies } from './store';

const copies = useWorkingCopies();
</script>

<template>
  <button v-if="copies.stuck.length > 0" type="button" class="button quiet small error-text" @click="showCopies">
    <TriangleAlert :size="14" aria-hidden="true" />
    {{ formatCount(copies.stuck.length, 'save') }} not sent
  </button>
  <button v-else-if="copies.inUse.length > 0" type="button" class="button quiet small" @click="showCopies">
    <ExternalLink :size="14" aria-hidden="true" />
    {{ formatCount(copies.inUse.length, 'working copy', 'working copies') }}
  </button>
</template>
