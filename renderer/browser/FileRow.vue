<script setup lang="ts">
import { computed, ref } from 'vue';
import type { Location } from '../../electron/ipc/contract/location';
import { features } from '../core/feature';
import { formatMode, formatName, formatShortTime, formatSize, formatTime } from '../core/format';
import { vSpot, type Spot } from '../core/spots';
import { usePlaces } from '../sidebar/places';
import FileIcon from '../ui/FileIcon.vue';
import type { Pane } from './pane';
import RenameField from './RenameField.vue';
import { itemOf, type Row } from './rows';

const { pane, folder, row } = defineProps<{
  pane: Pane;
  folder: Location;
  row: Row;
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

const failedUrl = ref<string>();
const thumbnail = computed(() => {
  if (pane.view !== 'thumbnails' || row.isFolder || linkNote.value) return undefined;
  const url = features.map(({ thumbnailUrl }) => thumbnailUrl?.(item.value)).find(Boolean);
  return url === failedUrl.value ? undefined : url;
});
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
        <img
          v-if="thumbnail"
          :src="thumbnail"
          alt=""
          decoding="async"
          draggable="false"
          @error="failedUrl = thumbnail"
        />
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
        <span class="name handle">{{ formatName(row.name) }}</span>
        <span v-if="linkText && pane.view === 'details'" class="link-target truncate">{{ linkText }}</span>
        <span v-if="linkNote" class="badge warning">{{ linkNote }}</span>
      </template>
    </div>
    <template v-if="pane.view === 'details'">
      <div class="cell column-size" role="gridcell">{{ row.type === 'file' ? formatSize(row.sizeBytes) : '' }}</div>
      <div class="cell column-type" role="gridcell">{{ row.typeLabel }}</div>
      <div class="cell column-modified" role="gridcell" :title="formatTime(row.mtimeMs)">
        {{ formatShortTime(row.mtimeMs) }}
      </div>
      <div class="cell column-owner" role="gridcell">{{ places.userName(row.uid) }}</div>
      <div class="cell column-mode" role="gridcell">{{ formatMode(row.mode) }}</div>
    </template>
  </div>
</template>
