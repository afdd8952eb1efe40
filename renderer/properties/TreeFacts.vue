<!-- Rows that count all that lies below some entries, for as long as they are shown. -->
<script setup lang="ts">
import { computed, onBeforeUnmount, ref, shallowRef } from 'vue';
import type { Location } from '../../electron/ipc/contract/location';
import type { TreeSize } from '../../electron/ipc/contract/properties';
import { formatCount, formatNumber } from '../core/format';
import { explanationOf, type Explanation } from '../core/ipc';
import { properties } from './api';
import FactRow from './FactRow.vue';
import { formatExactSize } from './size';

const NOUNS = { files: 'file', folders: 'folder', links: 'link', others: 'special file' } as const;

const { locations } = defineProps<{ locations: Location[] }>();

const total = shallowRef<TreeSize>();
const counting = ref(true);
const failure = shallowRef<Explanation>();

const closing = new AbortController();
onBeforeUnmount(() => closing.abort());

async function measure(): Promise<void> {
  for await (const soFar of properties.stream('measure', locations, closing.signal)) total.value = soFar;
  counting.value = false;
}
measure().catch((error: unknown) => (failure.value = explanationOf(error)));

const contents = computed(() => {
  const counts = Object.entries(NOUNS).map(
    ([key, noun]) => [total.value?.[key as keyof typeof NOUNS] ?? 0, noun] as const,
  );
  return counts
    .filter(([count]) => count > 0)
    .map(([count, noun]) => formatCount(count, noun))
    .join(', ');
});
</script>

<template>
  <FactRow v-if="failure" term="Size">
    <span class="error-text" role="alert">{{ failure.summary }} {{ failure.cause }} {{ failure.remedy }}</span>
  </FactRow>
  <template v-else>
    <FactRow term="Size">
      {{ total && formatExactSize(total.sizeBytes) }} <span v-if="counting" class="muted">Counting…</span>
    </FactRow>
    <FactRow term="Contains">
      {{ contents || (counting ? '…' : 'Nothing') }}
      <span v-if="total?.unreadable" class="badge warning">{{ formatNumber(total.unreadable) }} could not be read</span>
    </FactRow>
  </template>
</template>
