// Each folder of the renderer with a feature.ts adds itself to the window through this one interface.
// Those files load at start, so they name anything heavy through `defineAsyncComponent` or `import()`.
import type { Component } from 'vue';
import type { Location } from '../../electron/ipc/contract/location';
import type { Command } from './commands';
import type { TabKind } from './tabs';
import type { Item } from './target';

export interface Feature {
  commands?: Command[];
  tabKinds?: TabKind[];
  /** Below the tabs' content, at full width. Each decides for itself whether it shows. */
  drawers?: Component[];
  /** At the right of the status bar. */
  statusItems?: Component[];
  /** After the guest's places. Each renders a `SidebarEntry`. */
  sidebarItems?: Component[];
  /** Before the bookmarks. Each renders its own heading. */
  sidebarSections?: Component[];
  /** After a share's name in the sidebar, with the prop `share`. Nothing in them may take the focus. */
  shareBadges?: Component[];
  /** Mounted once, for whatever has no place above. */
  overlays?: Component[];
  /** Asks for what the first frame should show. The window waits for it, but only for a moment. */
  prepare?: () => Promise<unknown>;
  /** Runs once the window is up. */
  start?: () => unknown;
  /** Runs when the user closes the window. False keeps it open. */
  mayQuit?: () => boolean | Promise<boolean>;
  /** What Enter and a double click do to anything but a folder. */
  openFile?: (item: Item) => unknown;
  /** Whether an entry shows faded, as one that was cut does. Called for each visible row, and may read stores. */
  isFaded?: (location: Location) => boolean;
}

export const defineFeature = (feature: Feature): Feature => feature;

/** Filled before the window mounts, and constant from then on. */
export const features: Feature[] = [];

type Slot = 'drawers' | 'statusItems' | 'sidebarItems' | 'sidebarSections' | 'shareBadges' | 'overlays';

export const componentsFor = (slot: Slot): Component[] => features.flatMap((feature) => feature[slot] ?? []);
