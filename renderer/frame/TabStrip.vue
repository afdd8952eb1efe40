<script setup lang="ts">
import { X } from '@lucide/vue';
import { nextTick, useTemplateRef, watch } from 'vue';
import { formatLocation } from '../../electron/ipc/contract/location';
import { formatName } from '../core/format';
import { vSpot, type Spot } from '../core/spots';
import { useTabs, type Tab } from '../core/tabs';

const tabs = useTabs();
const strip = useTemplateRef<HTMLElement>('strip');
const activeElement = () => strip.value?.querySelector<HTMLElement>('[aria-selected=true]');

watch(
  () => tabs.active,
  () => activeElement()?.scrollIntoView({ inline: 'nearest' }),
  { flush: 'post' },
);

function spotOf(tab: Tab): Spot {
  const location = tab.kind.acceptsDrops ? tab.kind.location?.(tab.state) : undefined;
  return { kind: 'tab', location, isFolder: location !== undefined, open: () => tabs.activate(tab) };
}

function tooltipOf({ kind, state }: Tab): string {
  const location = kind.location?.(state);
  return formatName(location ? formatLocation(location) : kind.title(state));
}

async function step(by: number): Promise<void> {
  tabs.step(by);
  await nextTick();
  activeElement()?.focus();
}
</script>

<template>
  <div
    ref="strip"
    class="strip"
    role="tablist"
    aria-label="Tabs"
    @keydown.left.exact.prevent="step(-1)"
    @keydown.right.exact.prevent="step(1)"
    @wheel.passive="strip?.scrollBy($event.deltaY, 0)"
  >
    <div
      v-for="tab in tabs.all"
      :id="`tab-${tab.id}`"
      :key="tab.id"
      v-spot="spotOf(tab)"
      class="tab"
      role="tab"
      :aria-selected="tab === tabs.active"
      :tabindex="tab === tabs.active ? 0 : -1"
      :title="tooltipOf(tab)"
      @mousedown.prevent
      @click="tabs.activate(tab)"
      @click.middle="tabs.close(tab)"
    >
      <component :is="tab.kind.icon(tab.state)" aria-hidden="true" />
      <span class="truncate">{{ formatName(tab.kind.title(tab.state)) }}</span>
      <span v-if="tab.kind.modified?.(tab.state)" class="unsaved" role="img" aria-label="unsaved" />
      <!-- For the mouse only: a tab may hold no control, and the keyboard has Ctrl+W. -->
      <span class="close" title="Close Tab (Ctrl+W)" aria-hidden="true" @click.stop="tabs.close(tab)">
        <X :size="14" />
      </span>
    </div>
  </div>
</template>

<style scoped>
.strip {
  display: flex;
  gap: 2px;
  min-width: 0;
  margin-bottom: -5px;
  overflow-x: scroll;
}

.strip::-webkit-scrollbar {
  height: 5px;
}

.strip::-webkit-scrollbar-thumb {
  border-width: 2px 0 0;
}

.tab {
  display: flex;
  gap: 6px;
  align-items: center;
  width: 168px;
  min-width: 96px;
  height: var(--control-height);
  padding: 0 3px 0 var(--space-2);
  border: 1px solid transparent;
  border-radius: var(--radius);
  color: var(--text-muted);
}

.tab:hover,
.close:hover {
  background: var(--hover);
}

.tab[aria-selected='true'] {
  border-color: var(--border);
  background: var(--surface);
  color: var(--text);
}

.unsaved {
  flex: none;
  width: 7px;
  height: 7px;
  border-radius: 50%;
  background: var(--accent);
}

.close {
  display: none;
  margin-left: auto;
  padding: 3px;
  border-radius: var(--space-1);
  color: var(--text-muted);
}

.tab:is(:hover, [aria-selected='true']) .close {
  display: flex;
}
</style>
