import { shallowRef, type Component } from 'vue';

export interface MenuItem {
  label: string;
  /** A line is drawn where this changes. */
  group?: number;
  icon?: Component | undefined;
  /** Shown at the right: its shortcut, or why it is disabled. */
  keys?: string | undefined;
  disabled?: boolean;
  checked?: boolean | undefined;
  children?: MenuItem[];
  /** Runs once the menu has closed and given the focus back. */
  run?: () => unknown;
}

/** A point, such as a mouse event, or an element to hang below. */
export type MenuAnchor = { clientX: number; clientY: number } | Element;

export interface OpenMenu {
  id: number;
  anchor: MenuAnchor;
  items: MenuItem[];
  opener: Element | null;
  byKeyboard: boolean;
}

export const currentMenu = shallowRef<OpenMenu>();
let nextId = 1;
let byKeyboard = false;
for (const type of ['keydown', 'pointerdown']) addEventListener(type, () => (byKeyboard = type === 'keydown'), true);

/** Asking again for the menu that hangs from an element closes it. */
export function openMenu(anchor: MenuAnchor, items: MenuItem[]): void {
  const closes = items.length === 0 || (anchor instanceof Element && anchor === currentMenu.value?.anchor);
  currentMenu.value = closes ? undefined : { id: nextId++, anchor, items, opener: document.activeElement, byKeyboard };
}
