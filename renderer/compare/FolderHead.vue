<!-- Where one side of a comparison is, in the colours of the host or the guest. -->
<script setup lang="ts">
import { computed } from 'vue';
import { formatLocation, isWithin, type Location } from '../../electron/ipc/contract/location';
import { formatName } from '../core/format';
import { sideOf } from '../core/place-words';
import { usePlaces } from '../sidebar/places';
import { vCut } from '../ui/cut';

const { location } = defineProps<{ location: Location }>();
const places = usePlaces();
const path = computed(() => formatName(formatLocation(location)));
const shortPath = computed(() => {
  const home = places.home.path;
  if (location.share !== null || home === '/' || !isWithin(home, location.path)) return path.value;
  return location.path === home ? places.labelOf(location) : formatName(`~${location.path.slice(home.length)}`);
});
</script>

<template>
  <p class="head" :data-side="sideOf(location)" :title="path">
    <span class="side">{{ location.share === null ? 'Guest' : 'Host' }}</span>
    <span v-cut class="path">{{ shortPath }}</span>
  </p>
</template>

<style scoped>
.head {
  display: flex;
  gap: var(--space-2);
  align-items: center;
  min-width: 0;
  font-weight: 600;
}

.side {
  flex: none;
  padding: 0 6px;
  border-radius: var(--space-1);
  background: var(--side-fill);
  color: var(--on-accent);
  font-size: 11px;
  line-height: 18px;
}
</style>
