<!-- A sidebar entry that stands for a folder: it opens it, takes drops for it and has its context menu. -->
<script setup lang="ts">
import type { Component } from 'vue';
import { formatLocation, type Location } from '../../electron/ipc/contract/location';
import { openFolder } from '../browser/navigation';
import { openContextMenu, type Context } from '../core/commands';
import { formatName } from '../core/format';
import { sideOf } from '../core/place-words';
import { vSpot } from '../core/spots';
import { targetOf } from '../core/target';
import { useShares } from '../shares/store';
import { usePlaces } from './places';
import SidebarEntry from './SidebarEntry.vue';

const { location, context } = defineProps<{
  location: Location;
  context: Context;
  icon: Component;
  current: boolean;
}>();
const places = usePlaces();
const shares = useShares();

const open = (how: Parameters<typeof openFolder>[1] = {}) => openFolder(location, how);

function showMenu(event: MouseEvent): void {
  openContextMenu(event, context, targetOf([], location, !shares.named(location.share)?.readOnly));
}
</script>

<template>
  <SidebarEntry
    v-spot="{ kind: 'place', location, isFolder: true, open: () => void open() }"
    :icon
    :current
    :data-side="sideOf(location)"
    :label="formatName(places.labelOf(location))"
    :title="formatName(formatLocation(location))"
    @click="open({ newTab: $event.ctrlKey })"
    @click.middle="open({ newTab: true, inBackground: true })"
    @contextmenu.prevent="showMenu"
  >
    <slot />
    <template v-if="$slots.below" #below><slot name="below" /></template>
  </SidebarEntry>
</template>
