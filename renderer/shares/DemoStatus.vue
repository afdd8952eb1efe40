<script setup lang="ts">
import { openFolder } from '../browser/navigation';
import { useShares } from './store';

const shares = useShares();
</script>

<template>
  <button
    v-if="shares.isDemo && shares.status?.diagnosis"
    type="button"
    class="button small quiet"
    @click="openFolder(null)"
  >
    Why a demo?
  </button>
</template>
