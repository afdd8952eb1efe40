<!-- What a search has found. -->
<script setup lang="ts">
import { onBeforeUnmount, useTemplateRef } from 'vue';
import type { Hit } from '../../electron/ipc/contract/search';
import { browsing } from '../browser/api';
import ScatteredList from '../browser/file-view/ScatteredList.vue';
import { openItems } from '../browser/navigation';
import { openContextMenu } from '../core/commands';
import { formatName, formatNumber } from '../core/format';
import { edit } from '../editor/tab';
import type { Search } from './search';

const { search } = defineProps<{ search: Search }>();
const { results, view } = search;
const list = useTemplateRef<{ focus(): void; inSight(): Hit[] }>('list');

onBeforeUnmount(browsing.on('touched', undefined, () => void search.prune(list.value?.inSight() ?? [])));

async function open(hits: Hit[]): Promise<void> {
  for (const { location, line } of hits) if (line) edit(location, { line: line.number, text: line.match });
  await openItems(hits.filter(({ line }) => !line));
}

const shown = (text: string): string => formatName(text.replaceAll('\t', ' '));

defineExpose({ focus: () => list.value?.focus() });
</script>

<template>
  <ScatteredList
    ref="list"
    v-model:selected="results.selected"
    v-model:order="view.order"
    label="Results"
    :headings="{ folder: 'Folder', time: 'Modified' }"
    :items="results.hits"
    :count="results.count"
    :describe="(hit) => ({ ...hit, timeMs: hit.mtimeMs })"
    :detailed="results.haveLines"
    :open
    @menu="openContextMenu($event, 'entry')"
  >
    <template #detail="{ item: { line } }">
      <template v-if="line">
        <span class="number">{{ formatNumber(line.number) }}:</span>
        <span class="text"
          >{{ shown(line.before) }}<mark>{{ shown(line.match) }}</mark
          >{{ shown(line.after) }}</span
        >
      </template>
      <template v-else>In binary data</template>
    </template>
  </ScatteredList>
</template>

<style scoped>
.number {
  margin-right: var(--space-2);
}

.text {
  font-family: var(--font-mono);
}

mark {
  background: none;
  color: var(--text);
  font-weight: bold;
}
</style>
