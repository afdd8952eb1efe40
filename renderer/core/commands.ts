// The one table behind the main menu, the context menus, the toolbar, the keys and the list of shortcuts.
import type { Component } from 'vue';
import type { Location } from '../../electron/ipc/contract/location';
import { features } from './feature';
import { keysOf } from './keys';
import { openMenu, type MenuAnchor, type MenuItem } from './menus';
import { firstReadOnly, refuseIfReadOnly } from './read-only';
import { useTabs } from './tabs';
import type { Target } from './target';
import { showError } from './toasts';

export const MENUS = ['File', 'Edit', 'View', 'Go', 'Share', 'Help'] as const;

/** What was right-clicked: selected entries, a folder's blank space, or a share, place or bookmark in the sidebar. */
export type Context = 'entry' | 'background' | 'share' | 'place' | 'bookmark';

export interface Command {
  id: string;
  /** In Title Case, ending in … if it asks something first. */
  label: string | ((target: Target) => string);
  icon?: Component;
  /** See keys.ts. The first is shown. Commands may share a key: the first that is enabled runs. */
  keys?: string[];
  /** Its keys also work in a text field or the editor. */
  whileTyping?: boolean;
  menu: (typeof MENUS)[number];
  submenu?: string;
  /** Listed among the shortcuts of its menu, but not in the menu itself. */
  keyOnly?: boolean;
  /**
   * Its place in every menu, with a line between hundreds: 0 mount, 100 open, 200 new, 300 undo and clipboard,
   * 400 transfer, 500 rename and remove, 600 select and find, 700 view, 800 share, 900 properties, 1000 tabs and the
   * window.
   */
  order: number;
  contexts?: Context[];
  /** Gives it a button above the sidebar. There is room for four. */
  inToolbar?: boolean;
  /** False leaves it out of the menus and the toolbar, and its keys do nothing. */
  visible?: (target: Target) => boolean;
  enabled?: (target: Target) => boolean;
  /** The places that it would change. If one is on a read-only share it is disabled, and its keys say why. */
  changes?: (target: Target) => (Location | undefined)[];
  checked?: (target: Target) => boolean;
  /** A failure is shown to the user. */
  run: (target: Target) => unknown;
}

let table: Command[] | undefined;

export const allCommands = (): Command[] =>
  (table ??= features.flatMap(({ commands }) => commands ?? []).sort((a, b) => a.order - b.order));

export const labelOf = ({ label }: Command, target: Target): string =>
  typeof label === 'string' ? label : label(target);

export const isVisible = (command: Command, target: Target): boolean => command.visible?.(target) ?? true;

const readOnlyPlaceOf = (command: Command, target: Target): Location | undefined =>
  firstReadOnly(command.changes?.(target) ?? []);

export const isEnabled = (command: Command, target: Target): boolean =>
  isVisible(command, target) && !readOnlyPlaceOf(command, target) && (command.enabled?.(target) ?? true);

/** A disabled command does nothing, except to say so if a read-only share is the reason. */
export async function runCommand(id: string, target = useTabs().target): Promise<void> {
  const command = allCommands().find((candidate) => candidate.id === id);
  try {
    if (!command) throw new Error(`There is no command ${id}`);
    if (isEnabled(command, target)) await command.run(target);
    else if (isVisible(command, target)) refuseIfReadOnly(readOnlyPlaceOf(command, target));
  } catch (error) {
    showError(error);
  }
}

const groupOf = ({ order }: Command): number => Math.floor(order / 100);

function menuItems(commands: Command[], target: Target, submenu?: string): MenuItem[] {
  const shown = commands.filter((command) => !command.keyOnly && isVisible(command, target));
  return shown.flatMap((command): MenuItem[] => {
    const group = groupOf(command);
    if (command.submenu !== submenu) {
      const members = shown.filter((other) => other.submenu === command.submenu);
      const label = command.submenu ?? '';
      return members[0] === command ? [{ label, group, children: menuItems(members, target, label) }] : [];
    }
    const { id, icon, keys } = command;
    const state = { disabled: !isEnabled(command, target), checked: command.checked?.(target) };
    const run = () => runCommand(id, target);
    const hint = readOnlyPlaceOf(command, target) ? 'Read-only share' : keys?.[0];
    return [{ label: labelOf(command, target), group, icon, keys: hint, ...state, run }];
  });
}

export function openContextMenu(anchor: MenuAnchor, contexts: Context | Context[], target = useTabs().target): void {
  const commands = allCommands().filter((command) => [contexts].flat().some((one) => command.contexts?.includes(one)));
  openMenu(anchor, menuItems(commands, target));
}

export function openMainMenu(anchor: MenuAnchor): void {
  const { target } = useTabs();
  const inMenu = (name: string): Command[] => allCommands().filter(({ menu }) => menu === name);
  const menus = MENUS.map((label) => ({ label, children: menuItems(inMenu(label), target) }));
  openMenu(
    anchor,
    menus.filter(({ children }) => children.length > 0),
  );
}

const TEXT_FIELDS = 'input:not([type=checkbox], [type=radio]), textarea, select, [contenteditable]';
const CONTROLS = 'button, input, summary, [role=tab], audio, video';

/** For keys that no component has handled. Dialogs and menus keep the keyboard to themselves. */
export function runKeyCommand(event: KeyboardEvent): void {
  const within = (selector: string): boolean => event.target instanceof Element && !!event.target.closest(selector);
  if (event.defaultPrevented || event.isComposing || document.querySelector('dialog:modal, [role=menu]')) return;
  const keys = keysOf(event);
  if ((keys === 'Enter' || keys === 'Space') && within(CONTROLS)) return;
  if (keys === 'Ctrl+C' && getSelection()?.toString()) return;
  const { target } = useTabs();
  const typing = within(TEXT_FIELDS);
  const bound = allCommands().filter((one) => one.keys?.includes(keys) && (!typing || one.whileTyping));
  const command =
    bound.find((one) => isEnabled(one, target)) ??
    bound.find((one) => isVisible(one, target) && readOnlyPlaceOf(one, target));
  if (!command) return;
  event.preventDefault();
  void runCommand(command.id, target);
}
