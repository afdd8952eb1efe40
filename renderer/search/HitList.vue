<!-- What a search has found. Only the rows in sight are drawn. -->
<script setup lang="ts">
import { useVirtualizer } from '@tanstack/vue-virtual';
import { computed, onBeforeUnmount, useId, useTemplateRef } from 'vue';
import { formatLocation, nameOf, parentOf } from '../../electron/ipc/contract/location';
import { browsing } from '../browser/api';
import { geometryOf, moveByKey } from '../browser/geometry';
import { openItems } from '../browser/navigation';
import { openContextMenu } from '../core/commands';
import { formatName, formatShortTime, formatSize } from '../core/format';
import { keysOf } from '../core/keys';
import { vSpot } from '../core/spots';
import FileIcon from '../ui/FileIcon.vue';
import type { Search } from './search';

const { search } = defineProps<{ search: Search }>();
const { results } = search;

const geometry = geometryOf('details', 0);
const scroller = useTemplateRef<HTMLElement>('scroller');
const listId = useId();

const virtualizer = useVirtualizer(
  computed(() => ({
    count: results.count,
    getScrollElement: () => scroller.value,
    estimateSize: () => geometry.linePx,
    overscan: 8,
  })),
);
const drawn = computed(() =>
  virtualizer.value.getVirtualItems().flatMap(({ index, start }) => {
    const hit = results.hits[index];
    return hit ? { hit, index, topPx: start } : [];
  }),
);
const cursorId = computed(() =>
  drawn.value.some(({ index }) => index === results.cursor) ? `${listId}-${results.cursor}` : undefined,
);

onBeforeUnmount(browsing.on('touched', undefined, () => void search.prune(drawn.value.map(({ hit }) => hit))));

defineExpose({
  focus() {
    scroller.value?.focus();
    if (results.cursor < 0) search.select(0);
  },
});

function onContextMenu(event: MouseEvent, index: number): void {
  const hit = results.hits[index];
  if (hit && !results.selected.has(hit)) search.select(index);
  openContextMenu(event, 'entry');
}

async function onKey(event: KeyboardEvent): Promise<void> {
  const { key, ctrlKey, shiftKey, altKey } = event;
  const keys = keysOf(event);
  const isForTabs = altKey || (ctrlKey && key.startsWith('Page'));
  const index = isForTabs
    ? undefined
    : moveByKey(geometry, key, results.cursor, results.count, scroller.value?.clientHeight ?? 0);
  if (index !== undefined) {
    search.select(index, shiftKey ? 'range' : ctrlKey ? 'cursor' : 'only');
    virtualizer.value.scrollToIndex(index);
  } else if (keys === 'Ctrl+A') search.selectAll();
  else if (keys === 'Ctrl+Space') search.select(results.cursor, 'toggle');
  else if (keys === 'ContextMenu' || keys === 'Shift+F10') {
    openContextMenu(document.getElementById(cursorId.value ?? '') ?? (event.currentTarget as Element), 'entry');
  } else if (keys !== 'Enter') return;
  event.preventDefault();
  if (keys === 'Enter') await openItems([...results.selected]);
}
</script>

<template>
  <div class="columns heading" aria-hidden="true">
    <span>Name</span><span>Folder</span><span class="size">Size</span><span>Modified</span>
  </div>
  <div
    ref="scroller"
    class="scroller"
    role="listbox"
    aria-label="Results"
    aria-multiselectable="true"
    :aria-activedescendant="cursorId"
    tabindex="0"
    data-scroller
    @keydown="onKey"
  >
    <div class="canvas" :style="{ height: `${virtualizer.getTotalSize()}px` }">
      <div
        v-for="{ hit, index, topPx } in drawn"
        :id="`${listId}-${index}`"
        :key="index"
        v-spot="{ kind: 'entry', location: hit.location, isFolder: hit.isFolder }"
        class="columns hit"
        :class="{ cursor: index === results.cursor }"
        :style="{ top: `${topPx}px`, height: `${geometry.linePx}px` }"
        role="option"
        :aria-selected="results.selected.has(hit)"
        :aria-posinset="index + 1"
        :aria-setsize="results.count"
        :title="formatName(formatLocation(hit.location))"
        draggable="true"
        @dragstart="results.selected.has(hit) || search.select(index)"
        @click="search.select(index, $event.shiftKey ? 'range' : $event.ctrlKey ? 'toggle' : 'only')"
        @dblclick.exact="openItems([hit])"
        @contextmenu.prevent="onContextMenu($event, index)"
      >
        <span class="entry">
          <FileIcon
            :name="nameOf(hit.location)"
            :type="hit.type"
            :links-to-folder="hit.type === 'symlink' && hit.isFolder"
          />
          <span class="truncate name">{{ formatName(nameOf(hit.location)) }}</span>
        </span>
        <span class="truncate">{{ formatName(formatLocation(parentOf(hit.location))) }}</span>
        <span class="size">{{ hit.type === 'file' ? formatSize(hit.sizeBytes) : '' }}</span>
        <span>{{ formatShortTime(hit.mtimeMs) }}</span>
      </div>
    </div>
  </div>
</template>

<style scoped>
.columns {
  display: grid;
  grid-template-columns: minmax(0, 1fr) minmax(0, 1fr) 60px 86px;
  gap: var(--space-4);
  align-items: center;
  padding: 0 var(--space-2);
  color: var(--text-muted);
  font-size: var(--font-size-small);
  font-variant-numeric: tabular-nums;
  white-space: nowrap;
}

/* With room at the right for the list's scroll bar. */
.heading {
  flex: none;
  height: 27px;
  padding: 0 var(--space-5) 0 var(--space-3);
  border-bottom: 1px solid var(--border);
}

.scroller {
  flex: 1;
  overflow: hidden scroll;
  outline: none;
  contain: strict;
}

.canvas {
  position: relative;
}

.hit {
  position: absolute;
  inset-inline: var(--space-1);
  border-radius: var(--space-1);
}

.hit:hover {
  background: var(--hover);
}

.hit[aria-selected='true'] {
  background: var(--selection);
}

.scroller:focus-visible .cursor {
  outline: 1px solid var(--accent);
  outline-offset: -1px;
}

.entry {
  display: flex;
  gap: var(--space-2);
  align-items: center;
  color: var(--text);
  font-size: var(--font-size);
}

.size {
  text-align: right;
}
</style>
