<!-- A file's thumbnail. Until there is one, and for a file that has none, it shows its slot. -->
<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { sameLocation } from '../../electron/ipc/contract/location';
import type { Item } from '../core/target';
import { keyOf, rememberedUrl, sideFor, thumbnailUrl } from './thumbnails/thumbnails';

/** A row that only scrolls past asks for nothing. */
const PAUSE_MS = 50;

const { item, sizePx } = defineProps<{
  item: Item;
  /** The longest side at which it is drawn. */
  sizePx: number;
}>();

const wanted = computed(() => ({ item, sidePx: sideFor(sizePx) }));
const url = ref('');
let shownFor = item.location;

watch(
  () => keyOf(wanted.value),
  (_key, _before, onCleanup) => {
    const known = rememberedUrl(wanted.value);
    // After a zoom or an edit, the file's old picture stays until the new one is there.
    url.value = known ?? (sameLocation(shownFor, item.location) ? url.value : '');
    shownFor = item.location;
    if (known !== undefined) return;
    const leaving = new AbortController();
    async function load(): Promise<void> {
      const found = await thumbnailUrl(wanted.value, leaving.signal).catch(() => '');
      if (!leaving.signal.aborted) url.value = found;
    }
    const timer = setTimeout(() => void load(), PAUSE_MS);
    onCleanup(() => {
      clearTimeout(timer);
      leaving.abort();
    });
  },
  { immediate: true },
);
</script>

<template>
  <img v-if="url" class="thumbnail" :src="url" alt="" draggable="false" @error="url = ''" />
  <slot v-else />
</template>
