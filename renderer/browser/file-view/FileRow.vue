<script setup lang="ts">
import { computed } from 'vue';
import type { Location } from '../../../electron/ipc/contract/location';
import { features } from '../../core/feature';
import { formatMode, formatName, formatShortTime, formatSize, formatTime } from '../../core/format';
import { vSpot, type Spot } from '../../core/spots';
import FileThumbnail from '../../preview/FileThumbnail.vue';
import { usePlaces } from '../../sidebar/places';
import FileIcon from '../../ui/FileIcon.vue';
import { itemOf, type Column, type Row } from '../listing/rows';
import type { Pane } from '../pane/pane';
import RenameField from './RenameField.vue';

const { pane, folder, row } = defineProps<{
  pane: Pane;
  folder: Location;
  row: Row;
  columns: Column[];
  selected: boolean;
  hasCursor: boolean;
  topPx: number;
  leftPx: number;
}>();

const places = usePlaces();
const item = computed(() => itemOf(folder, row));
const renaming = computed(() => pane.renaming === row.name);
const faded = computed(() => features.some(({ isFaded }) => isFaded?.(item.value.location)));
const spot = computed((): Spot => {
  const { location, isFolder } = item.value;
  return { kind: 'entry', location, isFolder, open: isFolder ? () => pane.go(location) : undefined };
});

const linkNote = computed(() => {
  const leadsTo = row.link?.leadsTo;
  return leadsTo === 'outside' ? 'outside the share' : leadsTo === 'nothing' ? 'broken' : undefined;
});
const linkText = computed(() => row.link && `→ ${formatName(row.link.target)}`);
const tooltip = computed(() =>
  [formatName(row.name), linkText.value, linkNote.value && `(${linkNote.value})`].filter(Boolean).join(' '),
);

const cellTexts: Record<Column, () => string> = {
  name: () => formatName(row.name),
  size: () => (row.type === 'file' ? formatSize(row.sizeBytes) : ''),
  type: () => row.typeLabel,
  modified: () => formatShortTime(row.mtimeMs),
  owner: () => places.userName(row.uid),
  mode: () => formatMode(row.mode),
};

/** The exact time is formatted only when it is pointed at, because rows must be cheap to draw. */
function tellTime({ target }: MouseEvent, column: Column): void {
  if (column === 'modified' && target instanceof HTMLElement) target.title = formatTime(row.mtimeMs);
}
</script>

<template>
  <div
    v-spot="spot"
    class="row"
    :class="{ cursor: hasCursor, faded, dotted: row.name.startsWith('.') }"
    :style="{ top: `${topPx}px`, left: `${leftPx}px` }"
    role="row"
    :aria-selected="selected"
    :draggable="!renaming"
  >
    <div class="cell column-name" role="gridcell" :title="tooltip">
      <span class="picture handle">
        <FileThumbnail v-if="pane.view === 'thumbnails' && !row.isFolder && !linkNote" :item :size-px="84">
          <FileIcon :name="row.name" :type="row.type" :size="60" />
        </FileThumbnail>
        <FileIcon
          v-else
          :name="row.name"
          :type="row.type"
          :links-to-folder="row.type === 'symlink' && row.isFolder"
          :size="pane.view === 'details' ? 16 : 60"
        />
      </span>
      <RenameField v-if="renaming" :pane :item />
      <template v-else>
        <span class="name handle">{{ cellTexts.name() }}</span>
        <span v-if="linkText && pane.view === 'details'" class="link-target truncate">{{ linkText }}</span>
        <span v-if="linkNote" class="badge warning">{{ linkNote }}</span>
      </template>
    </div>
    <div
      v-for="column in columns.slice(1)"
      :key="column"
      :class="`cell column-${column}`"
      role="gridcell"
      @mouseenter="tellTime($event, column)"
    >
      {{ cellTexts[column]() }}
    </div>
  </div>
</template>
