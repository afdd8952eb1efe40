<script setup lang="ts">
import { openFolder } from '../browser/navigation';
import { useShares } from './store';

const shares = useShares();
</script>

<template>
  <button v-if="shares.isDemo" type="button" class="badge warning" title="Why?" @click="openFolder(null)">
    Demo: no VirtualBox host
  </button>
</template>
