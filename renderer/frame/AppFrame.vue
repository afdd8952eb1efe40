<script setup lang="ts">
import { Menu, Plus } from '@lucide/vue';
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
    <SideBar v-if="preferences.showSidebar" />
    <div class="column">
      <header class="toolbar">
        <h1 class="visually-hidden">Gangway</h1>
        <CommandButtons side="start" />
        <TabStrip class="tabs" />
        <IconButton :icon="Plus" label="New Tab" keys="Ctrl+T" @mousedown.prevent @click="runCommand('tab.new')" />
        <span class="gap" />
        <CommandButtons side="end" />
        <IconButton
          id="main-menu"
          :icon="Menu"
          label="Main Menu"
          keys="F10"
          aria-haspopup="menu"
          @mousedown.prevent
          @click="runCommand('window.menu')"
        />
      </header>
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
        <ToastList />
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
  display: flex;
  height: 100%;
}

.column {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-width: 0;
}

.toolbar,
.status {
  display: flex;
  flex: none;
  align-items: center;
  background: var(--surface-chrome);
}

.toolbar {
  gap: 2px;
  height: 41px;
  padding: 0 6px;
  border-bottom: 1px solid var(--border);
}

.tabs {
  margin-left: var(--space-1);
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
  gap: var(--space-3);
  height: 27px;
  padding: 0 var(--space-3);
  border-top: 1px solid var(--border);
  color: var(--text-muted);
  font-size: var(--font-size-small);
  white-space: nowrap;
}
</style>
