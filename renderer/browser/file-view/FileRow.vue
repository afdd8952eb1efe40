<script setup lang="ts">
import { computed } from 'vue';
import { isHiddenName } from '../../../electron/ipc/contract/hidden-names';
import type { Location } from '../../../electron/ipc/contract/location';
import { features } from '../../core/feature';
import { formatMode, formatName, formatShortTime, formatSize, formatTime } from '../../core/format';
import { vSpot, type Spot } from '../../core/spots';
import FileThumbnail from '../../preview/FileThumbnail.vue';
import { usePlaces } from '../../sidebar/places';
import { vCut } from '../../ui/cut';
import FileIcon from '../../ui/FileIcon.vue';
import { itemOf, type Row } from '../listing/rows';
import type { Pane } from '../pane/pane';
import type { Detail, PlacedColumn } from './column-layout';
import RenameField from './RenameField.vue';

const { pane, folder, row } = defineProps<{
  pane: Pane;
  folder: Location;
  row: Row;
  columns: PlacedColumn[];
  scale: number;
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

const isTile = computed(() => pane.view === 'thumbnails');
const icon = computed(() => ({
  name: row.isFolder ? places.usualNameOf(item.value.location) : row.name,
  type: row.type,
  mode: row.mode,
  linksToFolder: row.type === 'symlink' && row.isFolder,
  size: pane.sizes.picturePx,
}));

const linkNote = computed(() => {
  const leadsTo = row.link?.leadsTo;
  return leadsTo === 'outside' ? 'outside the share' : leadsTo === 'nothing' ? 'broken' : undefined;
});
const linkText = computed(() => row.link && `→ ${formatName(row.link.target)}`);
const tooltip = computed(() =>
  [formatName(row.name), linkText.value, linkNote.value && `(${linkNote.value})`].filter(Boolean).join(' '),
);

const timeStyleFor = (widthPx: number) => (widthPx < 104 ? 'digits' : widthPx < 164 ? 'day' : 'day-and-time');

const cellTexts: Record<Detail, (widthPx: number) => string> = {
  size: () => (row.type === 'file' ? formatSize(row.sizeBytes) : ''),
  type: () => row.typeLabel,
  modified: (widthPx) => formatShortTime(row.mtimeMs, timeStyleFor(widthPx)),
  owner: () => places.userName(row.uid),
  mode: () => formatMode(row.mode),
};

/** The exact time is formatted only when it is pointed at, because rows must be cheap to draw. */
function tellTime({ target }: MouseEvent, column: Detail): void {
  if (column === 'modified' && target instanceof HTMLElement) target.title = formatTime(row.mtimeMs);
}
</script>

<template>
  <div
    v-spot="spot"
    class="row"
    :class="{ cursor: hasCursor, faded, 'hidden-name': isHiddenName(row.name) }"
    :style="{ top: `${topPx}px`, left: `${leftPx}px` }"
    role="row"
    :aria-selected="selected"
    :draggable="!renaming"
  >
    <div class="cell column-name" role="gridcell" :title="tooltip">
      <span class="picture handle">
        <FileThumbnail v-if="isTile && !row.isFolder && !linkNote" :item :size-px="pane.sizes.picturePx">
          <FileIcon v-bind="icon" />
        </FileThumbnail>
        <FileIcon v-else v-bind="icon" />
      </span>
      <RenameField v-if="renaming" :pane :item :top-px />
      <template v-else>
        <span v-cut="isTile ? 2 : 1" class="name handle">{{ formatName(row.name) }}</span>
        <span v-if="linkText && !isTile" v-cut class="link-target">{{ linkText }}</span>
        <span v-if="linkNote" class="badge warning">{{ linkNote }}</span>
      </template>
    </div>
    <div
      v-for="{ column, widthPx } in columns"
      :key="column"
      :class="`cell column-${column}`"
      :style="{ width: `${widthPx * scale}px` }"
      role="gridcell"
      @mouseenter="tellTime($event, column)"
    >
      {{ cellTexts[column](widthPx) }}
    </div>
  </div>
</template>
