<!-- The sidebar's places, and the folders that panes show. -->
<script setup lang="ts">
import { Bookmark, Columns2, Download, FileText, HardDrive, House, Lock, Monitor, Server } from '@lucide/vue';
import { computed, type Component } from 'vue';
import { formatLocation, isWithin, type Location } from '../../electron/ipc/contract/location';
import { allPanes } from '../browser/navigation';
import { formatName } from '../core/format';
import { useShares } from '../shares/store';
import { usePlaces } from '../sidebar/places';
import { vCut } from '../ui/cut';
import PickerList from './PickerList.vue';

const ICONS = { home: House, desktop: Monitor, documents: FileText, downloads: Download, root: HardDrive };

const { folder } = defineProps<{ folder: Location }>();
const emit = defineEmits<{ choose: [folder: Location] }>();

const shares = useShares();
const places = usePlaces();

const rows = computed(() => {
  const row = (heading: string, icon: Component, location: Location) => {
    return { heading, icon, location, label: formatName(places.labelOf(location)), path: formatLocation(location) };
  };
  const seen = new Set<string>();
  return [
    ...shares.all.map(({ name }) => row('On the host', Server, { share: name, path: '/' })),
    ...places.guest.map(({ kind, path }) => row('In this guest', ICONS[kind], { share: null, path })),
    ...places.bookmarks.map((location) => row('Bookmarks', Bookmark, location)),
    ...allPanes().flatMap(({ location }) => (location ? row('Open Now', Columns2, location) : [])),
  ].filter(({ path }) => !seen.has(path) && seen.add(path));
});

/** The nearest place that holds the folder. */
const chosen = computed(() => {
  const nearness = rows.value.map(({ location: { share, path } }) =>
    share === folder.share && isWithin(path, folder.path) ? path.length : 0,
  );
  return nearness.indexOf(Math.max(1, ...nearness));
});
</script>

<template>
  <PickerList v-slot="{ row }" :rows :chosen aria-label="Places" @choose="emit('choose', $event.location)">
    <component :is="row.icon" class="muted" aria-hidden="true" />
    <span v-cut :title="formatName(row.path)">{{ row.label }}</span>
    <Lock
      v-if="shares.named(row.location.share)?.readOnly"
      :size="13"
      class="muted"
      role="img"
      aria-label="Read-only"
    />
  </PickerList>
</template>
