<script setup lang="ts">
import { ChevronDown, Plus, X } from '@lucide/vue';
import { computed, nextTick, ref, useTemplateRef, watch } from 'vue';
import { formatLocation } from '../../electron/ipc/contract/location';
import { runCommand } from '../core/commands';
import { formatName } from '../core/format';
import { openMenu } from '../core/menus';
import { sideOf } from '../core/place-words';
import { vSpot, type Spot } from '../core/spots';
import { useTabs, type Tab } from '../core/tabs';
import { vCut } from '../ui/cut';
import { useElementSize } from '../ui/element-size';
import IconButton from '../ui/IconButton.vue';
import { captionsOf } from './tab-captions';

const tabs = useTabs();
const strip = useTemplateRef<HTMLElement>('strip');
const size = useElementSize(strip);
const activeElement = () => strip.value?.querySelector<HTMLElement>('[aria-selected=true]');

const locationOf = ({ kind, state }: Tab) => kind.location?.(state);
const shown = computed(() => {
  const captions = captionsOf(tabs.all.map((tab) => ({ title: tab.kind.title(tab.state), location: locationOf(tab) })));
  return tabs.all.map((tab, index) => {
    const location = locationOf(tab);
    return { tab, caption: formatName(captions[index] ?? ''), side: location && sideOf(location) };
  });
});

/** Tabs never shrink until they cannot be read. When they do not fit, they scroll, and a menu lists them. */
const overflows = ref(false);
watch(
  [() => tabs.active, shown, size],
  () => {
    overflows.value = (strip.value?.scrollWidth ?? 0) > (strip.value?.clientWidth ?? 0);
    activeElement()?.scrollIntoView({ inline: 'nearest' });
  },
  { flush: 'post' },
);

function listTabs({ currentTarget }: MouseEvent): void {
  const items = shown.value.map(({ tab, caption }) => ({
    label: caption,
    checked: tab === tabs.active,
    run: () => tabs.activate(tab),
  }));
  if (currentTarget instanceof Element) openMenu(currentTarget, items);
}

function showMenu(event: MouseEvent, tab: Tab): void {
  const others = tabs.all.filter((other) => other !== tab);
  async function closeOthers(): Promise<void> {
    for (const other of others) await tabs.close(other);
  }
  openMenu(event, [
    { label: 'Close Tab', keys: 'Ctrl+W', run: () => tabs.close(tab) },
    { label: 'Close Other Tabs', disabled: others.length === 0, run: closeOthers },
    { label: 'Reopen Closed Tab', keys: 'Ctrl+Shift+T', group: 1, disabled: !tabs.canReopen, run: tabs.reopen },
  ]);
}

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
  <div class="tabs">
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
        v-for="{ tab, caption, side } in shown"
        :id="`tab-${tab.id}`"
        :key="tab.id"
        v-spot="spotOf(tab)"
        class="tab"
        role="tab"
        :aria-selected="tab === tabs.active"
        :tabindex="tab === tabs.active ? 0 : -1"
        :title="tooltipOf(tab)"
        :data-side="side"
        @mousedown.prevent
        @contextmenu.prevent="showMenu($event, tab)"
        @click="tabs.activate(tab)"
        @click.middle="tabs.close(tab)"
      >
        <component :is="tab.kind.icon(tab.state)" class="icon" aria-hidden="true" />
        <span v-cut>{{ caption }}</span>
        <span v-if="tab.kind.modified?.(tab.state)" class="unsaved" role="img" aria-label="unsaved" />
        <!-- For the mouse only: a tab may hold no control, and the keyboard has Ctrl+W. -->
        <span class="close" title="Close Tab (Ctrl+W)" aria-hidden="true" @click.stop="tabs.close(tab)">
          <X :size="14" />
        </span>
      </div>
    </div>
    <IconButton
      v-if="overflows"
      :icon="ChevronDown"
      label="All Tabs"
      aria-haspopup="menu"
      @mousedown.prevent
      @click="listTabs"
    />
    <IconButton :icon="Plus" label="New Tab" keys="Ctrl+T" @mousedown.prevent @click="runCommand('tab.new')" />
  </div>
</template>

<style scoped>
.tabs {
  display: flex;
  flex: 1;
  gap: 2px;
  align-items: center;
  min-width: 0;
  padding: 0 6px;
  background: var(--surface-chrome);
  box-shadow: inset 0 -1px var(--border);
}

.strip {
  display: flex;
  gap: 2px;
  min-width: 0;
  overflow-x: auto;
}

.strip::-webkit-scrollbar {
  display: none;
}

.tab {
  display: flex;
  flex: none;
  gap: 6px;
  align-items: center;
  min-width: clamp(104px, 11vw, 168px);
  max-width: clamp(184px, 20vw, 280px);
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
  border-color: var(--border-strong);
  background: var(--surface);
  color: var(--text);
}

[data-side] .icon {
  color: var(--side);
}

.unsaved {
  flex: none;
  width: 7px;
  height: 7px;
  border-radius: 50%;
  background: var(--accent);
}

.close {
  display: flex;
  visibility: hidden;
  margin-left: auto;
  padding: 3px;
  border-radius: var(--space-1);
  color: var(--text-muted);
}

.tab:is(:hover, [aria-selected='true']) .close {
  visibility: inherit;
}
</style>
