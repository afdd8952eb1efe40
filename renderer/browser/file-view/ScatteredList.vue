<!-- Entries from many folders, each beside the folder it belongs to. Only the rows in sight are drawn. -->
<script setup lang="ts" generic="Item">
import { ChevronDown, ChevronUp } from '@lucide/vue';
import { useVirtualizer } from '@tanstack/vue-virtual';
import { computed, shallowRef, triggerRef, useId, useTemplateRef, watch } from 'vue';
import { formatLocation, nameOf, parentOf } from '../../../electron/ipc/contract/location';
import { formatName, formatShortTime, formatSize, formatTime } from '../../core/format';
import { keysOf } from '../../core/keys';
import type { MenuAnchor } from '../../core/menus';
import { sideOf } from '../../core/place-words';
import { vSpot } from '../../core/spots';
import { vCut } from '../../ui/cut';
import FileIcon from '../../ui/FileIcon.vue';
import { geometryOf, moveByKey } from './geometry';
import {
  comparing,
  lineOf,
  mergeInto,
  placeOf,
  type Description,
  type Line,
  type ScatteredOrder,
} from './scattered-order';

const DETAIL_PX = 18;

const { headings, items, count, describe, detailed, open } = defineProps<{
  label: string;
  headings: { folder: string; time: string };
  /** It may grow in place: `count` is what is watched. */
  items: readonly Item[];
  count: number;
  describe: (item: Item) => Description;
  /** Gives each entry a second line, for the slot `detail`. */
  detailed?: boolean;
  /** Given if the entries really are at their locations, and so can be opened, dragged and dropped on. */
  open?: (chosen: Item[]) => Promise<void>;
}>();
const selected = defineModel<ReadonlySet<Item>>('selected', { required: true });
const order = defineModel<ScatteredOrder>('order', { required: true });
const emit = defineEmits<{ menu: [anchor: MenuAnchor] }>();

const plain = geometryOf('details', 0);
const geometry = { ...plain, linePx: plain.linePx + (detailed ? DETAIL_PX : 0) };
const titles = { name: 'Name', folder: headings.folder, size: 'Size', time: headings.time };
const scroller = useTemplateRef<HTMLElement>('scroller');
const listId = useId();
const rowId = (index: number): string => `${listId}-row-${index}`;

const compare = computed(() => comparing(order.value));
const lines = shallowRef<Line<Item>[]>([]);

watch(
  [() => items, () => count],
  (_now, [itemsBefore]) => {
    if (items !== itemsBefore) lines.value = [];
    const added = items.slice(lines.value.length).map((item) => lineOf(item, describe(item)));
    mergeInto(lines.value, added, compare.value);
    triggerRef(lines);
  },
  { immediate: true },
);
watch(compare, () => {
  lines.value = lines.value.toSorted(compare.value);
  virtualizer.value.scrollToIndex(Math.max(0, cursor.value));
});

/** Sizes and times are first shown from the largest and newest. */
function sortBy(column: ScatteredOrder['column']): void {
  const isFirstTime = column !== order.value.column;
  order.value = { column, descending: isFirstTime ? column === 'size' || column === 'time' : !order.value.descending };
}

const virtualizer = useVirtualizer(
  computed(() => ({ count, getScrollElement: () => scroller.value, estimateSize: () => geometry.linePx, overscan: 8 })),
);
const drawn = computed(() =>
  virtualizer.value.getVirtualItems().flatMap(({ index, start }) => {
    const line = lines.value[index];
    return line ? { ...line, index, topPx: start } : [];
  }),
);

/** A line is followed as others come and go. When it goes itself, the next takes its part. */
const indexOf = (line: Line<Item> | undefined): number =>
  line ? Math.min(placeOf(lines.value, line, compare.value), lines.value.length - 1) : -1;

const cursorLine = shallowRef<Line<Item>>();
const cursor = computed(() => indexOf(cursorLine.value));
/** Where a range of the selection begins. */
let anchorLine: Line<Item> | undefined;

function select(index: number, how: 'only' | 'toggle' | 'range' | 'cursor' = 'only'): void {
  const line = lines.value[index];
  if (!line) return;
  const { item } = line;
  if (cursor.value < 0 || how === 'only' || how === 'toggle') anchorLine = line;
  cursorLine.value = line;
  if (how === 'toggle') {
    const toggled = new Set(selected.value);
    selected.value = toggled.delete(item) ? toggled : toggled.add(item);
  } else if (how !== 'cursor') {
    const anchor = indexOf(anchorLine);
    selectAll(lines.value.slice(Math.min(index, anchor), Math.max(index, anchor) + 1));
  }
}

function selectAll(chosen: Line<Item>[]): void {
  selected.value = new Set(chosen.map(({ item }) => item));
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
  } else if (keys === 'Ctrl+A') selectAll(lines.value);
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
  <div class="columns heading">
    <button
      v-for="(title, column) in titles"
      :key="column"
      type="button"
      :class="`by-${column}`"
      :aria-label="`Sort by ${title}${column !== order.column ? '' : order.descending ? ', descending' : ', ascending'}`"
      :aria-pressed="column === order.column"
      @mousedown.prevent
      @click="sortBy(column)"
    >
      {{ title }}
      <component
        :is="order.descending ? ChevronDown : ChevronUp"
        v-if="column === order.column"
        :size="12"
        aria-hidden="true"
      />
    </button>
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
        :data-side="sideOf(location)"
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
          <span v-cut class="name">{{ formatName(nameOf(location)) }}</span>
        </span>
        <span v-cut>{{ formatName(formatLocation(parentOf(location))) }}</span>
        <span class="size">{{ type === 'file' ? formatSize(sizeBytes) : '' }}</span>
        <span :title="formatTime(timeMs)">{{ formatShortTime(timeMs) }}</span>
        <span v-if="detailed" class="detail truncate"><slot name="detail" :item /></span>
      </div>
    </div>
  </div>
</template>

<style scoped>
.columns {
  display: grid;
  grid-template-columns: minmax(0, 1fr) minmax(0, 1fr) 64px 96px;
  gap: 0 var(--space-4);
  align-content: center;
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

.heading button {
  display: flex;
  gap: 2px;
  align-items: center;
  height: 26px;
  padding: 0;
  border: 0;
  background: none;
  color: inherit;
  font: inherit;
}

.heading button:is(:hover, [aria-pressed='true']) {
  color: var(--text);
}

.by-size {
  justify-content: flex-end;
}

/* Under the name, past its icon. */
.detail {
  grid-column: 1 / -1;
  padding-left: calc(20px + var(--space-2));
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
