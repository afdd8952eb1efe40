<script setup lang="ts">
import { Bookmark, Download, FileText, HardDrive, House, Lock, Monitor, Server, TriangleAlert } from '@lucide/vue';
import { computed, useTemplateRef } from 'vue';
import { formatLocation, sameLocation, type Location } from '../../electron/ipc/contract/location';
import { openFolder } from '../browser/navigation';
import { componentsFor } from '../core/feature';
import { useTabs } from '../core/tabs';
import ShareState from '../shares/ShareState.vue';
import { useShares } from '../shares/store';
import { placeHolding } from './current-place';
import PlaceEntry from './PlaceEntry.vue';
import { usePlaces } from './places';
import SidebarEntry from './SidebarEntry.vue';

const ICONS = { home: House, desktop: Monitor, documents: FileText, downloads: Download, root: HardDrive };

const shares = useShares();
const places = usePlaces();
const sidebar = useTemplateRef<HTMLElement>('sidebar');

const tabs = useTabs();

const holder = computed(() => {
  const shown = tabs.active?.kind.location?.(tabs.active.state) ?? tabs.target.folder;
  const roots = shares.all.map(({ name }) => ({ share: name, path: '/' }));
  const usual = places.guest.map(({ path }) => ({ share: null, path }));
  return shown && placeHolding(shown, [...roots, ...usual, ...places.bookmarks]);
});
const holds = (place: Location): boolean => holder.value !== undefined && sameLocation(holder.value, place);

function step({ target }: KeyboardEvent, by: number): void {
  const entries = [...(sidebar.value?.querySelectorAll('button') ?? [])];
  entries[entries.findIndex((entry) => entry === target) + by]?.focus();
}
</script>

<template>
  <nav
    ref="sidebar"
    aria-label="Places"
    data-scroller
    @keydown.down.exact.prevent="step($event, 1)"
    @keydown.up.exact.prevent="step($event, -1)"
  >
    <h2>On the host</h2>
    <PlaceEntry
      v-for="share in shares.all"
      :key="share.name"
      :location="{ share: share.name, path: '/' }"
      :current="holds({ share: share.name, path: '/' })"
      context="share"
      :icon="Server"
    >
      <component :is="badge" v-for="(badge, index) in componentsFor('shareBadges')" :key="index" :share="share.name" />
      <span v-if="share.readOnly" class="mark" role="img" aria-label="Read-only" title="Read-only">
        <Lock :size="13" />
      </span>
      <span v-if="shares.isDemo" class="badge warning">Demo</span>
      <template #below><ShareState :share /></template>
    </PlaceEntry>
    <p v-if="!shares.status" class="waiting muted">Asking the host…</p>
    <SidebarEntry
      v-else-if="shares.all.length === 0"
      :icon="TriangleAlert"
      :label="shares.status.diagnosis?.kind === 'no-shares' ? 'No shares' : 'Not connected'"
      :title="shares.status.diagnosis?.title"
      @click="openFolder(null)"
    />

    <h2>In this guest</h2>
    <PlaceEntry
      v-for="{ kind, path } in places.guest"
      :key="kind"
      :location="{ share: null, path }"
      :current="holds({ share: null, path })"
      context="place"
      :icon="ICONS[kind]"
    />
    <component :is="item" v-for="(item, index) in componentsFor('sidebarItems')" :key="index" />

    <component :is="section" v-for="(section, index) in componentsFor('sidebarSections')" :key="index" />

    <h2 v-if="places.bookmarks.length > 0">Bookmarks</h2>
    <PlaceEntry
      v-for="location in places.bookmarks"
      :key="formatLocation(location)"
      :location
      :current="location === holder"
      context="bookmark"
      :icon="Bookmark"
    />
  </nav>
</template>

<style scoped>
nav {
  display: flex;
  flex: none;
  flex-direction: column;
  gap: 1px;
  width: var(--sidebar-width);
  padding: 0 6px 6px;
  overflow: hidden auto;
  border-right: 1px solid var(--border);
  background: var(--surface-sidebar);
}

nav :deep(h2) {
  padding: var(--space-3) var(--space-2) var(--space-1);
  color: var(--text-muted);
  font-size: var(--font-size-small);
  font-weight: 600;
}

nav > h2:first-child {
  padding-top: var(--space-1);
}

.mark {
  display: flex;
  color: var(--text-muted);
}

.waiting {
  padding: 0 var(--space-2);
  line-height: var(--control-height);
}
</style>
