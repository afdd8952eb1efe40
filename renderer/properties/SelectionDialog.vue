<script setup lang="ts">
import type { Location } from '../../electron/ipc/contract/location';
import { formatCount } from '../core/format';
import AppDialog from '../ui/AppDialog.vue';
import TreeFacts from './TreeFacts.vue';

defineProps<{ locations: Location[] }>();
const emit = defineEmits<{ close: [] }>();
</script>

<template>
  <AppDialog :title="formatCount(locations.length, 'item')" @close="emit('close')">
    <dl><TreeFacts :locations /></dl>
  </AppDialog>
</template>
