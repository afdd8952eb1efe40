<!-- What a search has found. -->
<script setup lang="ts">
import { onBeforeUnmount, useTemplateRef } from 'vue';
import type { Hit } from '../../electron/ipc/contract/search';
import { browsing } from '../browser/api';
import ScatteredList from '../browser/file-view/ScatteredList.vue';
import { openItems } from '../browser/navigation';
import { openContextMenu } from '../core/commands';
import type { Search } from './search';

const { search } = defineProps<{ search: Search }>();
const { results } = search;
const list = useTemplateRef<{ focus(): void; inSight(): Hit[] }>('list');

onBeforeUnmount(browsing.on('touched', undefined, () => void search.prune(list.value?.inSight() ?? [])));

defineExpose({ focus: () => list.value?.focus() });
</script>

<template>
  <ScatteredList
    ref="list"
    v-model:selected="results.selected"
    label="Results"
    :headings="{ folder: 'Folder', time: 'Modified' }"
    :items="results.hits"
    :count="results.count"
    :describe="(hit) => ({ ...hit, timeMs: hit.mtimeMs })"
    :open="openItems"
    @menu="openContextMenu($event, 'entry')"
  />
</template>
