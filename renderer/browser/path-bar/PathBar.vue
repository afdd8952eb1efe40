<script setup lang="ts">
import { ChevronRight, Ellipsis, Lock } from '@lucide/vue';
import { computed, useTemplateRef } from 'vue';
import { parentOf, sameLocation, type Location } from '../../../electron/ipc/contract/location';
import { openContextMenu } from '../../core/commands';
import { formatName } from '../../core/format';
import { openMenu } from '../../core/menus';
import { whyReadOnly } from '../../core/read-only';
import { vSpot } from '../../core/spots';
import { targetOf } from '../../core/target';
import { useShares } from '../../shares/store';
import { usePlaces } from '../../sidebar/places';
import { vCut } from '../../ui/cut';
import { useElementSize } from '../../ui/element-size';
import { openFolder } from '../navigation';
import type { Pane } from '../pane/pane';
import PathField from './PathField.vue';

/** The room that a segment is given before those in the middle are folded away. */
const SEGMENT_PX = 110;

const props = defineProps<{ pane: Pane }>();
const { pane } = props;
const places = usePlaces();
const shares = useShares();
const size = useElementSize(useTemplateRef<HTMLElement>('bar'));

/** From the share's root, the home folder or `/`. */
const segments = computed(() => {
  const found: Location[] = [];
  for (let at = pane.location; at; at = at.path === '/' || sameLocation(at, places.home) ? null : parentOf(at)) {
    found.unshift(at);
  }
  return found;
});
const folded = computed(() => segments.value.slice(1, -Math.max(1, Math.floor(size.width / SEGMENT_PX) - 1)));
const shown = computed(() => segments.value.filter((segment) => !folded.value.includes(segment)));
const isDemo = computed(() => shares.isDemo && pane.location?.share !== null);

function go(location: Location): void {
  pane.go(location);
  pane.focus();
}

function unfold({ currentTarget }: MouseEvent): void {
  const items = folded.value.map((location) => ({
    label: formatName(places.labelOf(location)),
    run: () => go(location),
  }));
  if (currentTarget instanceof Element) openMenu(currentTarget, items);
}
</script>

<template>
  <div ref="bar" class="bar">
    <PathField v-if="pane.editingPath" :pane />
    <!-- Out of the Tab order, so that Tab goes from pane to pane. The keyboard has Alt+Up and Ctrl+L. -->
    <div v-else class="segments" role="group" aria-label="Path" @mousedown.prevent>
      <span class="side">{{ pane.location?.share === null ? 'Guest' : 'Host' }}</span>
      <span v-if="!pane.location" class="segment last">Shares</span>
      <template v-for="(location, index) in shown" :key="location.path">
        <ChevronRight v-if="index > 0" :size="12" class="step" aria-hidden="true" />
        <button
          v-spot="{ kind: 'segment', location, isFolder: true, open: () => pane.go(location) }"
          type="button"
          class="segment"
          :class="{ last: index === shown.length - 1 }"
          tabindex="-1"
          @click="go(location)"
          @click.middle="openFolder(location, { newTab: true, inBackground: true })"
          @contextmenu.prevent="openContextMenu($event, 'place', targetOf([], location, !pane.readOnly))"
        >
          <span v-cut>{{ formatName(places.labelOf(location)) }}</span>
        </button>
        <template v-if="index === 0 && folded.length > 0">
          <ChevronRight :size="12" class="step" aria-hidden="true" />
          <button type="button" class="segment more" tabindex="-1" aria-label="Folders in between" @click="unfold">
            <Ellipsis aria-hidden="true" />
          </button>
        </template>
      </template>
      <button
        type="button"
        class="blank"
        tabindex="-1"
        aria-label="Type a Location"
        title="Type a Location (Ctrl+L)"
        @click="pane.editingPath = true"
      />
      <span v-if="pane.location && pane.readOnly" class="badge lock" :title="whyReadOnly(pane.location)"
        ><Lock :size="11" aria-hidden="true" /><span class="word">Read-only</span></span
      >
      <span v-if="isDemo" class="badge warning" title="Sample files on this machine, not a VirtualBox share">Demo</span>
    </div>
  </div>
</template>

<style scoped>
.bar {
  display: flex;
  flex: 1;
  align-items: center;
  min-width: 0;
}

.segments {
  /* The outline of a drop must show on a filled head too. */
  --accent: var(--head-text, var(--side));
  display: flex;
  flex: 1;
  align-items: center;
  min-width: 0;
}

.side {
  flex: none;
  margin-right: 2px;
  padding: 0 6px;
  border-radius: var(--space-1);
  background: var(--chip);
  color: var(--on-chip);
  font-size: 11px;
  font-weight: 600;
  line-height: 18px;
}

.step {
  opacity: 0.7;
}

.segment {
  display: flex;
  flex: 0 4 auto;
  align-items: center;
  min-width: 28px;
  height: 26px;
  padding: 0 var(--space-1);
  border-radius: var(--radius);
  color: var(--head-text, var(--text-muted));
}

button.segment:hover {
  background: var(--head-hover, var(--hover));
}

.segment.last {
  flex-shrink: 1;
  color: inherit;
  font-weight: 600;
}

.side + .segment:not(.last) {
  flex: none;
  max-width: 28%;
}

.more {
  flex: none;
}

.blank {
  flex: 1 0 8px;
  height: 26px;
  cursor: text;
}

.badge {
  margin-right: var(--space-1);
}

.lock {
  display: flex;
  gap: var(--space-1);
  align-items: center;
  height: 18px;
}

@container (width < 380px) {
  .word {
    display: none;
  }
}
</style>
