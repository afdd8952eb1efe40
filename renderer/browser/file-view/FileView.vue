<!-- A pane's rows, as details or as thumbnails. Only those in sight are drawn. -->
<script setup lang="ts">
import { computed, onBeforeUpdate, onUpdated, useId, useTemplateRef } from 'vue';
import { formatLocation, type Location } from '../../../electron/ipc/contract/location';
import { openContextMenu, runCommand } from '../../core/commands';
import { keysOf } from '../../core/keys';
import { usePreferences } from '../../frame/layout';
import { itemOf, type Row } from '../listing/rows';
import { openFolder } from '../navigation';
import type { Pane } from '../pane/pane';
import { NORMAL_FONT_PX, zoomByWheel } from '../pane/zoom';
import { layOutColumns } from './column-layout';
import ColumnHeadings from './ColumnHeadings.vue';
import FileRow from './FileRow.vue';
import { leftOf, topOf } from './geometry';
import { listKeys } from './list-keys';
import { useRubberBand } from './rubber-band';
import { slotKeeper } from './slots';
import { useViewport } from './viewport';

const props = defineProps<{ pane: Pane; folder: Location; current: boolean }>();
const { pane } = props;
const { selection } = pane;

const scroller = useTemplateRef<HTMLElement>('scroller');
const viewport = useViewport(pane, scroller);
const { box: band, begin: beginBand } = useRubberBand(pane, viewport, scroller);
const moveByKeys = listKeys(pane, viewport);
const gridId = useId();

const headerRows = computed(() => (pane.view === 'details' ? 1 : 0));
const preferences = usePreferences();
const scale = computed(() => pane.sizes.fontPx / NORMAL_FONT_PX);
const columns = computed(() =>
  pane.view === 'details' ? layOutColumns(preferences.columns, viewport.geometry.columnPx / scale.value) : [],
);
const slotsFor = slotKeeper();
const drawn = computed(() => {
  const placed = viewport.drawn.flatMap((index) => (pane.rows[index] ? [{ index, row: pane.rows[index] }] : []));
  const slots = slotsFor(placed.map(({ row }) => row.name));
  return placed.map((entry, position) => ({ ...entry, slot: slots[position] }));
});
const cursorId = computed(() => (selection.cursorIndex < 0 ? undefined : `${gridId}-row-${selection.cursorIndex}`));

// As entries come and go, a row may be moved in the document. That takes the focus from a name that is being typed.
let focused: Element | null = null;
onBeforeUpdate(() => (focused = document.activeElement));
onUpdated(() => {
  const hasLostFocus = document.activeElement === document.body;
  if (hasLostFocus && focused instanceof HTMLInputElement && focused.isConnected) focused.focus();
});

const closest = ({ target }: Event, selector: string) =>
  target instanceof Element ? target.closest<HTMLElement>(selector) : null;
const indexAt = (event: Event): number => Number(closest(event, '[data-index]')?.dataset.index ?? -1);
const rowAt = (event: Event): Row | undefined => pane.rows[indexAt(event)];

/** A press on a selected row may begin a drag, so what it does to the selection waits for the click. */
let onClick: (() => void) | undefined;

function onPress(event: MouseEvent): void {
  const { button, ctrlKey, shiftKey } = event;
  const onScrollBar = event.target === scroller.value && event.offsetX >= (scroller.value?.clientWidth ?? 0);
  if (onScrollBar || closest(event, 'input, .header') || (button !== 0 && button !== 2)) return;
  const name = rowAt(event)?.name;
  const wasSelected = name !== undefined && selection.names.has(name);
  const kept = ctrlKey || shiftKey ? selection.names : new Set<string>();
  pane.scrollWish = onClick = undefined;
  // Otherwise Ctrl+C would go on copying text that was selected in a message.
  getSelection()?.removeAllRanges();

  if (name === undefined) selection.set(kept);
  else if (button === 2) selection.set(wasSelected ? selection.names : [name], name);
  else if (shiftKey && !wasSelected) selection.extendTo(indexAt(event), { keepOthers: ctrlKey });
  else if (shiftKey) onClick = () => selection.extendTo(indexAt(event), { keepOthers: ctrlKey });
  else if (wasSelected) onClick = () => (ctrlKey ? selection.toggle(name) : selection.set([name], name));
  else selection.set([...kept, name], name);

  if (button === 0 && !wasSelected && !closest(event, '.handle')) {
    event.preventDefault();
    scroller.value?.focus();
    beginBand(event, kept);
  }
}

function finishClick(): void {
  onClick?.();
  onClick = undefined;
}

async function onDoubleClick(event: MouseEvent): Promise<void> {
  if (rowAt(event) && !closest(event, 'input') && !event.ctrlKey && !event.shiftKey) await runCommand('entry.open');
}

function onMiddleClick(event: MouseEvent): void {
  const row = rowAt(event);
  if (row?.isFolder) openFolder(itemOf(props.folder, row).location, { newTab: true, inBackground: true });
}

function onContextMenu(event: MouseEvent): void {
  if (closest(event, 'input')) return;
  openContextMenu(event, selection.rows.length > 0 ? 'entry' : 'background');
}

function openMenuByKey(): void {
  const selected = selection.rows.length > 0;
  const { left, top } = scroller.value?.getBoundingClientRect() ?? new DOMRect();
  const { geometry } = viewport;
  const index = selected ? Math.max(0, selection.cursorIndex) : 0;
  if (selected) viewport.bringIntoView(index);
  const belowRowPx = selected ? topOf(geometry, index) + geometry.linePx - pane.offsetPx : 0;
  const point = { clientX: left + leftOf(geometry, index) + 32, clientY: top + geometry.headerPx + belowRowPx };
  openContextMenu(point, selected ? 'entry' : 'background');
}

function onKey(event: KeyboardEvent): void {
  if (event.target !== scroller.value) return;
  const asksForMenu = ['ContextMenu', 'Shift+F10'].includes(keysOf(event));
  if (asksForMenu) openMenuByKey();
  if (asksForMenu || moveByKeys(event)) event.preventDefault();
}

const onWheel = zoomByWheel((by) => pane.zoomTo(pane.zoomStep + by));
</script>

<template>
  <div
    ref="scroller"
    class="file-view"
    :class="[pane.view, { current }]"
    :style="{
      '--line': `${viewport.geometry.linePx}px`,
      '--column': `${viewport.geometry.columnPx}px`,
      '--picture': `${pane.sizes.picturePx}px`,
      fontSize: `${pane.sizes.fontPx}px`,
    }"
    role="grid"
    tabindex="0"
    aria-multiselectable="true"
    :aria-label="`Files in ${formatLocation(folder)}`"
    :aria-rowcount="pane.rows.length + headerRows"
    :aria-activedescendant="cursorId"
    data-scroller
    data-pane-focus
    @scroll.passive="viewport.onScroll"
    @wheel.passive="onWheel"
    @mousedown="onPress"
    @click.left="finishClick"
    @click.middle="onMiddleClick"
    @dblclick="onDoubleClick"
    @contextmenu.prevent="onContextMenu"
    @keydown="onKey"
  >
    <ColumnHeadings v-if="headerRows" :pane :columns :scale />
    <div class="canvas" role="rowgroup" :style="{ height: `${viewport.canvasPx}px` }">
      <FileRow
        v-for="{ index, row, slot } in drawn"
        :id="`${gridId}-row-${index}`"
        :key="slot"
        :pane
        :folder
        :row
        :columns
        :scale
        :selected="selection.names.has(row.name)"
        :has-cursor="index === selection.cursorIndex"
        :top-px="topOf(viewport.geometry, index) + viewport.shiftPx"
        :left-px="leftOf(viewport.geometry, index)"
        :data-index="index"
        :aria-rowindex="index + headerRows + 1"
      />
      <div
        v-if="band"
        class="band"
        :style="{
          left: `${band.left}px`,
          top: `${band.top + viewport.shiftPx}px`,
          width: `${band.right - band.left}px`,
          height: `${band.bottom - band.top}px`,
        }"
      />
    </div>
  </div>
</template>

<style src="./file-view.css" />
