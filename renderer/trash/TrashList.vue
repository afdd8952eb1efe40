<script setup lang="ts">
import { useVirtualizer } from '@tanstack/vue-virtual';
import { computed, ref, useId, useTemplateRef } from 'vue';
import { formatLocation, nameOf, parentOf } from '../../electron/ipc/contract/location';
import { allCommands, isEnabled, labelOf, runCommand } from '../core/commands';
import { formatName, formatShortTime, formatSize, formatTime } from '../core/format';
import { keysOf } from '../core/keys';
import { openMenu, type MenuAnchor } from '../core/menus';
import { NO_TARGET } from '../core/target';
import FileIcon from '../ui/FileIcon.vue';
import { keyOf, useTrash } from './store';

const ROW_PX = 26;

const trash = useTrash();
const scroller = useTemplateRef('scroller');
const gridId = useId();

const virtualizer = useVirtualizer(
  computed(() => ({
    count: trash.entries.length,
    getScrollElement: () => scroller.value,
    estimateSize: () => ROW_PX,
    // The header lies over the first row's worth.
    paddingStart: ROW_PX,
    scrollPaddingStart: ROW_PX,
    overscan: 8,
  })),
);
const drawn = computed(() =>
  virtualizer.value.getVirtualItems().flatMap(({ index, start }) => {
    const entry = trash.entries[index];
    return entry
      ? { index, entry, topPx: start - ROW_PX, folder: formatName(formatLocation(parentOf(entry.original))) }
      : [];
  }),
);

const wantedCursor = ref(0);
const cursor = computed(() => Math.min(wantedCursor.value, trash.entries.length - 1));
let anchor = 0;

function moveTo(wanted: number, how: 'only' | 'extend' | 'toggle' | 'pass'): void {
  const index = (wantedCursor.value = Math.max(0, Math.min(trash.entries.length - 1, wanted)));
  if (how !== 'extend') anchor = index;
  const range = trash.entries.slice(Math.min(anchor, index), Math.max(anchor, index) + 1);
  const others = trash.selected.filter((entry) => entry !== range[0]);
  if (how === 'toggle') trash.select(others.length < trash.selected.length ? others : [...others, ...range]);
  else if (how !== 'pass') trash.select(range);
  virtualizer.value.scrollToIndex(index);
}

function onPress({ button, shiftKey, ctrlKey }: MouseEvent, index: number, isSelected: boolean): void {
  if (button === 0 || !isSelected) moveTo(index, shiftKey ? 'extend' : ctrlKey ? 'toggle' : 'only');
}

function showMenu(anchorAt: MenuAnchor): void {
  const commands = allCommands().filter(({ id }) => id.startsWith('trash.'));
  openMenu(
    anchorAt,
    commands.map((command) => ({
      label: labelOf(command, NO_TARGET),
      icon: command.icon,
      keys: command.keys?.[0],
      disabled: !isEnabled(command, NO_TARGET),
      run: () => runCommand(command.id),
    })),
  );
}

function indexAfter(key: string): number | undefined {
  const page = Math.floor((scroller.value?.clientHeight ?? 0) / ROW_PX) - 2;
  // The first press of an arrow selects where the cursor is.
  const line = trash.selected.length > 0 ? 1 : 0;
  const steps: Partial<Record<string, number>> = {
    ArrowDown: line,
    ArrowUp: -line,
    PageDown: page,
    PageUp: -page,
    End: Infinity,
    Home: -Infinity,
  };
  const step = steps[key];
  return step === undefined ? undefined : cursor.value + step;
}

function onKey(event: KeyboardEvent): void {
  const { key, altKey, ctrlKey, shiftKey } = event;
  const keys = keysOf(event);
  const index = altKey || (ctrlKey && key.startsWith('Page')) ? undefined : indexAfter(key);
  if (index !== undefined) moveTo(index, shiftKey ? 'extend' : ctrlKey ? 'pass' : 'only');
  else if (key === ' ') moveTo(cursor.value, 'toggle');
  else if (keys === 'Ctrl+A') trash.select(trash.entries);
  else if (keys === 'ContextMenu' || keys === 'Shift+F10')
    showMenu(document.getElementById(`${gridId}-row-${cursor.value}`) ?? document.body);
  else return;
  event.preventDefault();
}
</script>

<template>
  <div
    ref="scroller"
    class="list"
    :style="{ '--line': `${ROW_PX}px` }"
    role="grid"
    tabindex="0"
    aria-label="Trash"
    aria-multiselectable="true"
    :aria-rowcount="trash.entries.length + 1"
    :aria-activedescendant="drawn.some(({ index }) => index === cursor) ? `${gridId}-row-${cursor}` : undefined"
    @keydown="onKey"
    @mousedown.self="trash.select([])"
    @contextmenu.prevent="showMenu"
  >
    <div class="row header" role="row" aria-rowindex="1">
      <span role="columnheader">Name</span>
      <span role="columnheader">Was in</span>
      <span role="columnheader" class="size">Size</span>
      <span role="columnheader" aria-sort="descending">Deleted</span>
    </div>
    <div class="canvas" role="rowgroup" :style="{ height: `${trash.entries.length * ROW_PX}px` }">
      <div
        v-for="{ index, entry, topPx, folder } in drawn"
        :id="`${gridId}-row-${index}`"
        :key="keyOf(entry)"
        class="row"
        :class="{ cursor: index === cursor }"
        :style="{ top: `${topPx}px` }"
        role="row"
        :aria-rowindex="index + 2"
        :aria-selected="trash.selectedKeys.has(keyOf(entry))"
        @mousedown="onPress($event, index, trash.selectedKeys.has(keyOf(entry)))"
      >
        <span class="entry" role="gridcell">
          <FileIcon :name="nameOf(entry.original)" :type="entry.type" />
          <span class="name truncate">{{ formatName(nameOf(entry.original)) }}</span>
        </span>
        <span class="truncate" role="gridcell" :title="folder">{{ folder }}</span>
        <span class="size" role="gridcell">{{ entry.type === 'file' ? formatSize(entry.sizeBytes) : '' }}</span>
        <span role="gridcell" :title="formatTime(entry.deletedAtMs ?? NaN)">{{
          formatShortTime(entry.deletedAtMs ?? NaN)
        }}</span>
      </div>
    </div>
  </div>
</template>

<style scoped>
.list {
  flex: 1;
  overflow: hidden auto;
  outline: none;
  contain: strict;
}

.canvas {
  position: relative;
  margin: 0 var(--space-1);
}

.row {
  position: absolute;
  display: grid;
  grid-template-columns: minmax(0, 1fr) minmax(0, 1fr) 64px 96px;
  gap: var(--space-4);
  align-items: center;
  width: 100%;
  height: var(--line);
  padding: 0 var(--space-2);
  border-radius: var(--space-1);
  color: var(--text-muted);
  font-size: var(--font-size-small);
  font-variant-numeric: tabular-nums;
  white-space: nowrap;
}

.header {
  position: sticky;
  top: 0;
  z-index: 1;
  padding: 0 var(--space-3);
  border-bottom: 1px solid var(--border);
  border-radius: 0;
  background: var(--surface);
}

.canvas .row:hover {
  background: var(--hover);
}

.canvas .row[aria-selected='true'] {
  background: var(--selection);
}

.list:focus-visible .cursor {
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
