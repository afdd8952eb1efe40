<script setup lang="ts">
import { HardDrive } from '@lucide/vue';
import { computed } from 'vue';
import { formatName } from '../core/format';
import { useMounting } from './store';

const { share } = defineProps<{ share: string }>();

const mounting = useMounting();
const label = computed(() => {
  const point = mounting.mountOf(share)?.point;
  return point && `Mounted on ${formatName(point)}`;
});
</script>

<template>
  <span v-if="label" class="muted" role="img" :aria-label="label" :title="label"><HardDrive :size="13" /></span>
</template>

<style scoped>
span {
  display: flex;
}
</style>
