<script setup lang="ts">
import { Menu } from '@lucide/vue';
import { defineAsyncComponent, reactive, watchEffect } from 'vue';
import { runCommand, runKeyCommand } from '../core/commands';
import { openDialogs } from '../core/dialogs';
import { componentsFor } from '../core/feature';
import { formatName } from '../core/format';
import { currentMenu } from '../core/menus';
import { useTabs } from '../core/tabs';
import SideBar from '../sidebar/SideBar.vue';
import IconButton from '../ui/IconButton.vue';
import CommandButtons from './CommandButtons.vue';
import { usePreferences } from './layout';
import TabStrip from './TabStrip.vue';
import ToastList from './ToastList.vue';

const MenuPopup = defineAsyncComponent(() => import('./MenuPopup.vue'));

const tabs = useTabs();
const preferences = usePreferences();
/** A restored tab costs nothing until it is first shown. */
const shownOnce = reactive(new WeakSet());

watchEffect(() => {
  if (!tabs.active) return;
  shownOnce.add(tabs.active);
  document.title = `${formatName(tabs.active.kind.title(tabs.active.state))} – Gangway`;
});
addEventListener('keydown', runKeyCommand);
</script>

<template>
  <div class="frame">
    <header class="top">
      <h1 class="visually-hidden">Gangway</h1>
      <div class="tools" :class="{ 'above-sidebar': preferences.showSidebar }">
        <IconButton
          id="main-menu"
          :icon="Menu"
          label="Main Menu"
          keys="F10"
          aria-haspopup="menu"
          @mousedown.prevent
          @click="runCommand('window.menu')"
        />
        <span class="gap" />
        <CommandButtons />
      </div>
      <TabStrip />
    </header>
    <SideBar v-if="preferences.showSidebar" />
    <div class="column">
      <main>
        <template v-for="tab in tabs.all" :key="tab.id">
          <div
            v-if="shownOnce.has(tab)"
            class="panel"
            role="tabpanel"
            :aria-labelledby="`tab-${tab.id}`"
            :inert="tab !== tabs.active"
          >
            <component :is="tab.kind.component" :tab :active="tab === tabs.active" />
          </div>
        </template>
        <ToastList :class="{ raised: tabs.active?.kind.hasFooter }" />
      </main>
      <component :is="drawer" v-for="(drawer, index) in componentsFor('drawers')" :key="index" />
      <footer class="status">
        <span class="truncate summary" role="status">{{ tabs.active?.kind.status?.(tabs.active.state) }}</span>
        <component :is="item" v-for="(item, index) in componentsFor('statusItems')" :key="index" />
      </footer>
    </div>
  </div>
  <component :is="overlay" v-for="(overlay, index) in componentsFor('overlays')" :key="index" />
  <component
    :is="component"
    v-for="{ id, component, props, close } in openDialogs"
    :key="id"
    v-bind="props"
    @close="close"
  />
  <MenuPopup v-if="currentMenu" :key="currentMenu.id" :menu="currentMenu" />
</template>

<style scoped>
.frame {
  --sidebar-width: clamp(164px, 16vw, 216px);
  display: grid;
  grid-template: auto minmax(0, 1fr) / auto minmax(0, 1fr);
  height: 100%;
}

.top {
  display: flex;
  grid-column: 1 / -1;
  height: 40px;
}

.tools {
  display: flex;
  flex: none;
  gap: 2px;
  align-items: center;
  width: 162px;
  padding: 0 6px;
  background: var(--surface-chrome);
  box-shadow: inset 0 -1px var(--border);
}

.tools.above-sidebar {
  width: var(--sidebar-width);
  background: var(--surface-sidebar);
  box-shadow: inset -1px 0 var(--border);
}

.column {
  display: flex;
  flex-direction: column;
  grid-column: 2;
}

.gap,
.summary {
  flex: 1;
}

main {
  position: relative;
  flex: 1;
  min-height: 0;
}

.panel {
  position: absolute;
  inset: 0;
  display: flex;
  flex-direction: column;
}

/* Unlike `display: none`, this keeps a tab's size and where it was scrolled to. */
.panel[inert] {
  visibility: hidden;
}

.status {
  display: flex;
  flex: none;
  align-items: center;
  background: var(--surface-chrome);
  gap: var(--space-3);
  height: 27px;
  padding: 0 var(--space-3);
  border-top: 1px solid var(--border);
  color: var(--text-muted);
  font-size: var(--font-size-small);
  white-space: nowrap;
}
</style>
