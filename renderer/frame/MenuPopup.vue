<script setup lang="ts">
import { DropdownMenuContent, DropdownMenuPortal, DropdownMenuRoot } from 'reka-ui';
import { nextTick, onUnmounted } from 'vue';
import { currentMenu, type MenuItem, type OpenMenu } from '../core/menus';
import MenuItems from './MenuItems.vue';

const DELIBERATE_MS = 400;

const { menu } = defineProps<{ menu: OpenMenu }>();

const openedAtMs = performance.now();
const { anchor } = menu;
const hangs = anchor instanceof Element;
const reference = hangs ? anchor : { getBoundingClientRect: () => new DOMRect(anchor.clientX, anchor.clientY) };

async function close(chosen?: MenuItem): Promise<void> {
  if (currentMenu.value !== menu) return;
  currentMenu.value = undefined;
  await nextTick();
  // Outside the menu's own handlers, so that a failure reaches the page's and is shown.
  void Promise.resolve().then(chosen?.run);
}

onUnmounted(() => {
  if (menu.opener instanceof HTMLElement && document.activeElement === document.body) menu.opener.focus();
});

/** The click that follows closes the menu. Closed now, it would open again. */
function ignoreAnchor(event: Event): void {
  if (hangs && event.target instanceof Node && anchor.contains(event.target)) event.preventDefault();
}

/** Letting go of the button that opened the menu chooses an item only after a deliberate pause. */
function ignoreQuickRelease(event: PointerEvent): void {
  if (event.button === 2 && event.timeStamp - openedAtMs < DELIBERATE_MS) event.stopPropagation();
}

function focusFirstItem({ target }: FocusEvent): void {
  if (!menu.byKeyboard || !(target instanceof Element)) return;
  target.querySelector<HTMLElement>('.menu-item:not([data-disabled])')?.focus({ preventScroll: true });
}
</script>

<template>
  <DropdownMenuRoot open :modal="false" @update:open="close()">
    <DropdownMenuPortal>
      <DropdownMenuContent
        class="menu"
        loop
        :reference
        aria-label="Actions"
        :side="hangs ? 'bottom' : 'right'"
        align="start"
        :side-offset="2"
        :collision-padding="4"
        @close-auto-focus.prevent
        @pointer-down-outside="ignoreAnchor"
        @contextmenu.prevent
        @pointerup.capture="ignoreQuickRelease"
        @focusin.once="focusFirstItem"
      >
        <MenuItems :items="menu.items" @choose="close" />
      </DropdownMenuContent>
    </DropdownMenuPortal>
  </DropdownMenuRoot>
</template>

<style>
.menu {
  z-index: 20;
  min-width: 160px;
  max-width: 420px;
  max-height: calc(100vh - 2 * var(--space-1));
  padding: var(--space-1);
  overflow-y: auto;
  border: 1px solid var(--border);
  border-radius: var(--space-2);
  outline: none;
  background: var(--surface-raised);
  box-shadow: var(--shadow);
}

.menu-item {
  display: flex;
  gap: var(--space-2);
  align-items: center;
  height: 26px;
  padding: 0 var(--space-2);
  border-radius: var(--space-1);
  outline: none;
  white-space: nowrap;
}

.menu-item:is([data-highlighted], [data-state='open']) {
  background: var(--selection);
}

.menu-item[data-disabled] {
  opacity: 0.45;
}

.menu-icon {
  display: flex;
  width: 16px;
  color: var(--text-muted);
}

.menu-label {
  flex: 1;
}

.menu-keys {
  margin-left: var(--space-4);
  color: var(--text-muted);
  font-size: var(--font-size-small);
}

.menu-line {
  height: 1px;
  margin: var(--space-1);
  background: var(--border);
}
</style>
