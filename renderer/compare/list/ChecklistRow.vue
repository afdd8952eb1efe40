<script setup lang="ts">
import { ChevronRight } from '@lucide/vue';
import { computed } from 'vue';
import type { Choice, Row } from '../../../electron/ipc/contract/compare';
import { baseName } from '../../../electron/ipc/contract/location';
import { formatName } from '../../core/format';
import { sideOf } from '../../core/place-words';
import { vCut } from '../../ui/cut';
import FileIcon from '../../ui/FileIcon.vue';
import type { Setup } from '../tab';
import { ACTIONS, isRemoval, KINDS } from '../words';
import { nextChoice, tickOrClear } from './choices';
import SideCell from './SideCell.vue';

const INDENT_PX = 16;
const MAX_INDENTS = 8;

const { row, setup } = defineProps<{
  row: Row;
  setup: Setup;
  position: number;
  topPx: number;
  isCursor: boolean;
  isSelected: boolean;
}>();
const emit = defineEmits<{
  choose: [choice: Choice];
  toggle: [];
  open: [];
  select: [click: MouseEvent];
  menu: [at: MouseEvent];
}>();

const name = computed(() => formatName(row.name));
/** Of two types, the folder is pictured. */
const shownSide = computed(() => (!row.left || row.right?.type === 'directory' ? 'right' : 'left'));
const isFixed = computed(() => row.possible.every((action) => action === 'skip'));
const actionLabel = computed(() => ACTIONS[row.action].label + (row.replacesNewer ? ', over a newer file' : ''));
const colours = computed(() => sideOf(setup[row.action === 'copy-to-left' ? 'left' : 'right']));
const why = computed(() => row.problem && `${row.problem.summary} ${row.problem.cause}`);
</script>

<template>
  <div
    class="columns row"
    :class="{ cleared: row.action === 'skip' && !row.isMixed, cursor: isCursor }"
    :style="{ top: `${topPx}px` }"
    role="row"
    :aria-level="row.depth + 1"
    :aria-expanded="row.innerCount > 0 ? row.isOpen : undefined"
    :aria-rowindex="position + 2"
    :aria-selected="isSelected"
    @click="emit('select', $event)"
    @dblclick.exact="emit('open')"
    @contextmenu.prevent="emit('menu', $event)"
  >
    <span class="entry" role="gridcell" :data-side="sideOf(setup[shownSide])">
      <input
        type="checkbox"
        tabindex="-1"
        :aria-label="`Synchronise ${name}`"
        :checked="row.action !== 'skip'"
        :indeterminate="row.isMixed"
        :disabled="isFixed"
        @click.stop.prevent="emit('choose', tickOrClear(row))"
        @dblclick.stop
      />
      <span
        class="twisty"
        :style="{ marginLeft: `${Math.min(row.depth, MAX_INDENTS) * INDENT_PX}px` }"
        aria-hidden="true"
      >
        <ChevronRight v-if="row.innerCount > 0" :size="14" @click.stop="emit('toggle')" @dblclick.stop />
      </span>
      <FileIcon :name="baseName(`/${row.name}`)" :type="row[shownSide]?.type ?? 'directory'" />
      <span v-cut class="name" :title="name">{{ name }}</span>
      <span v-if="why" class="badge warning" :title="why">{{
        row.kind === 'unknown' ? 'Not read' : 'Cannot be copied'
      }}</span>
    </span>
    <span class="kind" role="gridcell">{{ KINDS[row.kind] }}</span>
    <SideCell :row side="left" />
    <span role="gridcell" :data-side="colours">
      <button
        type="button"
        class="arrow"
        :class="{ removal: isRemoval(row.action), wary: row.replacesNewer || row.action === 'keep-both' }"
        tabindex="-1"
        :aria-label="actionLabel"
        :title="isFixed ? why : `${actionLabel}. Click to turn it.`"
        :disabled="isFixed"
        @click.stop="emit('choose', nextChoice(row, setup.direction))"
        @dblclick.stop
      >
        <component :is="ACTIONS[row.action].icon" aria-hidden="true" />
      </button>
    </span>
    <SideCell :row side="right" />
  </div>
</template>
