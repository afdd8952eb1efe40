<!-- A click sorts, and a drag of a heading's left edge sizes it. The keyboard has Sort By and the Columns dialog. -->
<script setup lang="ts">
import { ChevronDown, ChevronUp } from '@lucide/vue';
import { computed } from 'vue';
import { runCommand } from '../../core/commands';
import { openMenu } from '../../core/menus';
import { COLUMNS, type Column } from '../listing/rows';
import type { Pane } from '../pane/pane';
import { isColumnChosen, sizeColumn, toggleColumn } from './column-choice';
import { DETAILS, type PlacedColumn } from './column-layout';

const props = defineProps<{ pane: Pane; columns: PlacedColumn[]; scale: number }>();
const { pane } = props;

const headings = computed(() => [
  { column: 'name' as const, placed: undefined },
  ...props.columns.map((placed) => ({ column: placed.column, placed })),
]);

function sortBy(column: Column): void {
  pane.order = { column, descending: pane.order.column === column && !pane.order.descending };
}

function showMenu(event: MouseEvent): void {
  const choices = DETAILS.map((column) => {
    const checked = isColumnChosen(column);
    const lacksRoom = checked && !props.columns.some((placed) => placed.column === column);
    return {
      label: COLUMNS[column],
      checked,
      keys: lacksRoom ? 'No room' : undefined,
      run: () => toggleColumn(column),
    };
  });
  openMenu(event, [...choices, { label: 'Columns…', group: 1, run: () => runCommand('view.columns') }]);
}

let grabbed = { clientX: 0, widthPx: 0 };

function drag({ type, target, pointerId, clientX }: PointerEvent, { column, widthPx }: PlacedColumn): void {
  if (!(target instanceof Element)) return;
  if (type === 'pointerdown') {
    grabbed = { clientX, widthPx };
    target.setPointerCapture(pointerId);
  } else if (target.hasPointerCapture(pointerId) && clientX !== grabbed.clientX) {
    sizeColumn(column, grabbed.widthPx + (grabbed.clientX - clientX) / props.scale);
  }
}
</script>

<template>
  <div class="header" role="row" aria-rowindex="1" @contextmenu.prevent.stop="showMenu">
    <div
      v-for="{ column, placed } in headings"
      :key="column"
      :class="`cell column-${column}`"
      :style="placed && { width: `${placed.widthPx * scale}px` }"
      role="columnheader"
      :aria-sort="column !== pane.order.column ? undefined : pane.order.descending ? 'descending' : 'ascending'"
      @click="sortBy(column)"
    >
      <span
        v-if="placed"
        class="grip"
        aria-hidden="true"
        @pointerdown.left="drag($event, placed)"
        @pointermove="drag($event, placed)"
        @click.stop
        @dblclick.stop="sizeColumn(placed.column, undefined)"
      />
      <span class="truncate">{{ COLUMNS[column] }}</span>
      <component
        :is="pane.order.descending ? ChevronDown : ChevronUp"
        v-if="column === pane.order.column"
        :size="12"
        aria-hidden="true"
      />
    </div>
  </div>
</template>
