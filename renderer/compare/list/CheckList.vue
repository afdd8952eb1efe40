<!-- The differences, each with its arrow. Only the rows in sight are drawn. -->
<script setup lang="ts">
import { FileDiff, FolderOpen } from '@lucide/vue';
import { computed, ref, shallowRef, useId, useTemplateRef, watch } from 'vue';
import type { Choice, Overview, Row, Span } from '../../../electron/ipc/contract/compare';
import { geometryOf, moveByKey } from '../../browser/file-view/geometry';
import { slotKeeper } from '../../browser/file-view/slots';
import { reveal } from '../../browser/navigation';
import { keysOf } from '../../core/keys';
import { openMenu, type MenuAnchor } from '../../core/menus';
import { sideOf } from '../../core/place-words';
import { useElementSize } from '../../ui/element-size';
import { showRow } from '../difference/show';
import type { Session } from '../session';
import ChecklistRow from './ChecklistRow.vue';
import { OFFERS, suits, tickOrClear } from './choices';
import { useHeldRows } from './held-rows';
import { countOf, includes, spanBetween, toggled } from './spans';
import './checklist.css';

type How = 'only' | 'toggle' | 'range' | 'cursor';

const OVERSCAN_ROWS = 2;
const geometry = geometryOf('details', 0);
const { linePx } = geometry;

const { session, overview } = defineProps<{ session: Session; overview: Overview }>();

const scroller = useTemplateRef<HTMLElement>('scroller');
const size = useElementSize(scroller);
const scrollTopPx = ref(0);
const listId = useId();
const rowId = (position: number): string => `${listId}-row-${position}`;

const inSight = computed((): Span => {
  const start = Math.max(0, Math.floor(scrollTopPx.value / linePx) - OVERSCAN_ROWS);
  const count = Math.ceil(size.height / linePx) + 2 * OVERSCAN_ROWS;
  return { start, end: Math.max(start, Math.min(overview.rowCount, start + count)) };
});
const held = useHeldRows(session, () => inSight.value);
/** When the list is dragged faster than rows arrive, the nearest that are held stand in, so that it is never blank. */
const firstDrawn = computed(() => {
  const [{ start, rows }, wanted] = [held.value, inSight.value];
  return Math.max(start, Math.min(wanted.start, start + rows.length - (wanted.end - wanted.start)));
});
const slotsFor = slotKeeper();
const drawn = computed(() => {
  const [{ start, rows }, first] = [held.value, firstDrawn.value];
  const count = inSight.value.end - inSight.value.start;
  const placed = rows
    .slice(first - start, first - start + count)
    .map((row, offset) => ({ row, position: first + offset }));
  const slots = slotsFor(placed.map(({ position }) => String(position)));
  return placed.map((one, offset) => ({ ...one, slot: slots[offset] }));
});

const cursor = ref(0);
const selected = shallowRef<Span[]>([spanBetween(0, 0)]);
/** Where a range of the selection begins. */
let anchor = 0;

function select(position: number, how: How = 'only'): void {
  cursor.value = position;
  if (how === 'only' || how === 'toggle') anchor = position;
  if (how === 'toggle') selected.value = toggled(selected.value, position);
  else if (how !== 'cursor') selected.value = [spanBetween(anchor, position)];
}

function moveTo(position: number, how?: How): void {
  select(position, how);
  const topPx = position * linePx;
  const lowest = topPx + linePx + geometry.headerPx - size.height;
  scroller.value?.scrollTo({ top: Math.min(topPx, Math.max(scroller.value.scrollTop, lowest)) });
}

watch(session.filter, () => moveTo(0));

/** What is done to one of the selected rows is done to them all. */
function chooseAt(position: number, choice: Choice): Promise<void> {
  if (!includes(selected.value, position)) select(position);
  return session.choose(selected.value, choice);
}

/** From the worker: a key may be quicker than the row that it is meant for, or that row out of sight. */
const currentRow = async (): Promise<Row | undefined> => (await session.rows(cursor.value, 1))[0];

async function setOpen(position: number, isOpen: boolean): Promise<void> {
  select(position);
  await session.setOpen(position, isOpen);
}

async function open(position: number, row: Row): Promise<void> {
  if (row.innerCount > 0) return setOpen(position, !row.isOpen);
  const choice = await showRow(row);
  if (choice) await session.choose([spanBetween(position, position)], choice);
}

function showMenu(at: MenuAnchor, position: number, row: Row): void {
  if (!includes(selected.value, position)) select(position);
  const isAlone = countOf(selected.value) === 1;
  const choices = OFFERS.map((offer) => ({
    ...offer,
    disabled: isAlone && !suits(offer, row),
    run: () => session.choose(selected.value, offer.choice),
  }));
  const label = row.innerCount === 0 ? 'Show Side by Side' : row.isOpen ? 'Hide What Is Inside' : 'Show What Is Inside';
  const showings = [
    { label, icon: FileDiff, keys: 'Enter', run: () => open(position, row) },
    ...[row.left, row.right].map((entry, index) => ({
      label: `Show ${index === 0 ? 'Left' : 'Right'} in Folder`,
      icon: FolderOpen,
      disabled: !entry,
      run: () => entry && reveal(entry.location),
    })),
  ];
  openMenu(at, [...choices, ...(isAlone ? showings.map((item) => ({ ...item, group: 1 })) : [])]);
}

/** Undefined for a key that means nothing here. */
function commandFor(event: KeyboardEvent): (() => unknown) | undefined {
  const { key, ctrlKey, shiftKey, altKey } = event;
  if (altKey || (ctrlKey && key.startsWith('Page'))) return undefined;
  const [position, spans] = [cursor.value, selected.value];
  const to = moveByKey(geometry, key, position, overview.rowCount, size.height - geometry.headerPx);
  if (to !== undefined) return () => moveTo(to, shiftKey ? 'range' : ctrlKey ? 'cursor' : 'only');
  const withRow = (use: (row: Row) => unknown) => () => currentRow().then((row) => row && use(row));
  const keys = keysOf(event);
  switch (keys) {
    case 'Ctrl+A':
      return () => (selected.value = [{ start: 0, end: overview.rowCount }]);
    case 'Ctrl+Space':
      return () => select(position, 'toggle');
    case 'Space':
      return withRow((row) => session.choose(spans, tickOrClear(row)));
    case 'Enter':
      return withRow((row) => open(position, row));
    case 'ContextMenu':
    case 'Shift+F10':
      return withRow((row) =>
        showMenu(document.getElementById(rowId(position)) ?? { clientX: 0, clientY: 0 }, position, row),
      );
  }
  const offer = OFFERS.find((one) => one.keys === keys);
  return offer && (() => session.choose(spans, offer.choice));
}

async function onKey(event: KeyboardEvent): Promise<void> {
  const command = commandFor(event);
  if (command) event.preventDefault();
  await command?.();
}

defineExpose({ focus: () => scroller.value?.focus() });
</script>

<template>
  <div
    ref="scroller"
    class="checklist"
    role="treegrid"
    aria-label="Differences"
    aria-multiselectable="true"
    :aria-rowcount="overview.rowCount + 1"
    :aria-activedescendant="drawn.some(({ position }) => position === cursor) ? rowId(cursor) : undefined"
    :style="{ '--line': `${linePx}px` }"
    tabindex="0"
    @keydown="onKey"
    @scroll.passive="scrollTopPx = scroller?.scrollTop ?? 0"
  >
    <div class="columns heading" role="row" aria-rowindex="1">
      <span role="columnheader" class="entry">Name</span>
      <span role="columnheader" class="kind">Difference</span>
      <span role="columnheader" class="side" :data-side="sideOf(session.setup.left)">Left</span>
      <span role="columnheader"><span class="visually-hidden">Action</span></span>
      <span role="columnheader" class="side" :data-side="sideOf(session.setup.right)">Right</span>
    </div>
    <!-- The rows' controls leave the focus with the list, which has a key for each. -->
    <div class="canvas" :style="{ height: `${overview.rowCount * linePx}px` }" @mousedown.prevent="scroller?.focus()">
      <div class="rows" role="rowgroup" :style="{ top: `${(inSight.start - firstDrawn) * linePx}px` }">
        <ChecklistRow
          v-for="{ row, position, slot } in drawn"
          :id="rowId(position)"
          :key="slot"
          :row
          :setup="session.setup"
          :position
          :top-px="position * linePx"
          :is-cursor="position === cursor"
          :is-selected="includes(selected, position)"
          @select="select(position, $event.shiftKey ? 'range' : $event.ctrlKey ? 'toggle' : 'only')"
          @open="open(position, row)"
          @menu="showMenu($event, position, row)"
          @choose="chooseAt(position, $event)"
          @toggle="setOpen(position, !row.isOpen)"
        />
      </div>
    </div>
  </div>
</template>
