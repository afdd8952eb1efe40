<!-- Entries from many folders, each beside the folder it belongs to. Only the rows in sight are drawn. -->
<script setup lang="ts" generic="Item">
import { useVirtualizer } from '@tanstack/vue-virtual';
import { computed, ref, useId, useTemplateRef } from 'vue';
import { formatLocation, nameOf, parentOf, type Location } from '../../../electron/ipc/contract/location';
import type { Hit } from '../../../electron/ipc/contract/search';
import { formatName, formatShortTime, formatSize, formatTime } from '../../core/format';
import { keysOf } from '../../core/keys';
import type { MenuAnchor } from '../../core/menus';
import { vSpot } from '../../core/spots';
import FileIcon from '../../ui/FileIcon.vue';
import { geometryOf, moveByKey } from './geometry';

const { items, count, describe, open } = defineProps<{
  label: string;
  headings: { folder: string; time: string };
  /** It may grow in place: `count` is what is watched. */
  items: readonly Item[];
  count: number;
  describe: (item: Item) => Pick<Hit, 'type' | 'isFolder' | 'sizeBytes'> & { location: Location; timeMs: number };
  /** Given if the entries really are at their locations, and so can be opened, dragged and dropped on. */
  open?: (chosen: Item[]) => Promise<void>;
}>();
const selected = defineModel<ReadonlySet<Item>>('selected', { required: true });
const emit = defineEmits<{ menu: [anchor: MenuAnchor] }>();

const geometry = geometryOf('details', 0);
const scroller = useTemplateRef<HTMLElement>('scroller');
const listId = useId();
const rowId = (index: number): string => `${listId}-row-${index}`;

const virtualizer = useVirtualizer(
  computed(() => ({ count, getScrollElement: () => scroller.value, estimateSize: () => geometry.linePx, overscan: 8 })),
);
const drawn = computed(() =>
  virtualizer.value.getVirtualItems().flatMap(({ index, start }) => {
    const item = items[index];
    return item ? { item, index, topPx: start, ...describe(item) } : [];
  }),
);

const wantedCursor = ref(-1);
const cursor = computed(() => Math.min(wantedCursor.value, count - 1));
/** Where a range of the selection begins. */
let anchor = 0;

function select(index: number, how: 'only' | 'toggle' | 'range' | 'cursor' = 'only'): void {
  const item = items[index];
  if (!item) return;
  if (cursor.value < 0 || how === 'only' || how === 'toggle') anchor = index;
  wantedCursor.value = index;
  if (how === 'toggle') {
    const toggled = new Set(selected.value);
    selected.value = toggled.delete(item) ? toggled : toggled.add(item);
  } else if (how !== 'cursor') {
    selected.value = new Set(items.slice(Math.min(index, anchor), Math.max(index, anchor) + 1));
  }
}

function onContextMenu(event: MouseEvent, item: Item, index: number): void {
  if (!selected.value.has(item)) select(index);
  emit('menu', event);
}

async function onKey(event: KeyboardEvent): Promise<void> {
  const { key, ctrlKey, shiftKey, altKey } = event;
  const keys = keysOf(event);
  const isForTabs = altKey || (ctrlKey && key.startsWith('Page'));
  const index = isForTabs
    ? undefined
    : moveByKey(geometry, key, cursor.value, count, scroller.value?.clientHeight ?? 0);
  if (index !== undefined) {
    select(index, shiftKey ? 'range' : ctrlKey ? 'cursor' : 'only');
    virtualizer.value.scrollToIndex(index);
  } else if (keys === 'Ctrl+A') selected.value = new Set(items);
  else if (keys === 'Ctrl+Space') select(cursor.value, 'toggle');
  else if (keys === 'ContextMenu' || keys === 'Shift+F10') {
    emit('menu', document.getElementById(rowId(cursor.value)) ?? (event.currentTarget as Element));
  } else if (keys !== 'Enter' || !open) return;
  event.preventDefault();
  if (keys === 'Enter') await open?.([...selected.value]);
}

defineExpose({
  inSight: (): Item[] => drawn.value.map(({ item }) => item),
  focus() {
    scroller.value?.focus();
    if (cursor.value < 0) select(0);
  },
});
</script>

<template>
  <div class="columns heading" aria-hidden="true">
    <span>Name</span>
    <span>{{ headings.folder }}</span>
    <span class="size">Size</span>
    <span>{{ headings.time }}</span>
  </div>
  <div
    ref="scroller"
    class="scroller"
    role="listbox"
    :aria-label="label"
    aria-multiselectable="true"
    :aria-activedescendant="drawn.some(({ index }) => index === cursor) ? rowId(cursor) : undefined"
    tabindex="0"
    data-scroller
    @keydown="onKey"
    @mousedown.self="selected = new Set()"
  >
    <div class="canvas" :style="{ height: `${virtualizer.getTotalSize()}px` }">
      <div
        v-for="{ item, index, topPx, location, type, isFolder, sizeBytes, timeMs } in drawn"
        :id="rowId(index)"
        :key="index"
        v-spot="open && { kind: 'entry', location, isFolder }"
        class="columns line"
        :class="{ cursor: index === cursor }"
        :style="{ top: `${topPx}px`, height: `${geometry.linePx}px` }"
        role="option"
        :aria-selected="selected.has(item)"
        :aria-posinset="index + 1"
        :aria-setsize="count"
        :title="formatName(formatLocation(location))"
        :draggable="open !== undefined"
        @dragstart="selected.has(item) || select(index)"
        @click="select(index, $event.shiftKey ? 'range' : $event.ctrlKey ? 'toggle' : 'only')"
        @dblclick.exact="open?.([item])"
        @contextmenu.prevent="onContextMenu($event, item, index)"
      >
        <span class="entry">
          <FileIcon :name="nameOf(location)" :type :links-to-folder="type === 'symlink' && isFolder" />
          <span class="truncate name">{{ formatName(nameOf(location)) }}</span>
        </span>
        <span class="truncate">{{ formatName(formatLocation(parentOf(location))) }}</span>
        <span class="size">{{ type === 'file' ? formatSize(sizeBytes) : '' }}</span>
        <span :title="formatTime(timeMs)">{{ formatShortTime(timeMs) }}</span>
      </div>
    </div>
  </div>
</template>

<style scoped>
.columns {
  display: grid;
  grid-template-columns: minmax(0, 1fr) minmax(0, 1fr) 64px 96px;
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

.line {
  position: absolute;
  inset-inline: var(--space-1);
  border-radius: var(--space-1);
}

.line:hover {
  background: var(--hover);
}

.line[aria-selected='true'] {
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
