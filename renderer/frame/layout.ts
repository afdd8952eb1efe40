// What the window remembers from one run to the next.
import { defineStore } from 'pinia';
import { shallowReactive, toRefs, watch } from 'vue';
import type { Layout, layoutContract, Preferences } from '../../electron/ipc/contract/layout';
import { connect } from '../core/ipc';
import { tabKindNamed, useTabs } from '../core/tabs';
import { showError } from '../core/toasts';

const SAVE_DELAY_MS = 300;

const stored = connect<typeof layoutContract>('layout');

export const DEFAULT_PREFERENCES: Preferences = {
  showSidebar: true,
  showHidden: false,
  columns: { shown: ['size', 'type', 'modified'], widthsPx: {} },
  zoom: { details: 0, thumbnails: 0 },
};

export const usePreferences = defineStore('preferences', () => toRefs(shallowReactive({ ...DEFAULT_PREFERENCES })));

function currentLayout(): Layout {
  const { all, active } = useTabs();
  const kept = all.filter(({ kind }) => kind.save !== undefined);
  return {
    preferences: { ...usePreferences().$state },
    tabs: kept.map(({ kind, state }) => ({ kind: kind.name, state: kind.save?.(state) })),
    activeTab: Math.max(
      0,
      kept.findIndex((tab) => tab === active),
    ),
  };
}

let timer: number | undefined;
let saveFailed = false;

/** A failure is shown once: a full disk would otherwise bring it back at every click. */
export async function saveLayout(): Promise<void> {
  clearTimeout(timer);
  await stored.call('save', currentLayout()).catch((error: unknown) => {
    if (!saveFailed) showError(error);
    saveFailed = true;
  });
}

export async function restoreLayout(): Promise<void> {
  const tabs = useTabs();
  const layout = await stored.call('load');
  const chosen = Object.entries(layout?.preferences ?? {}).filter(([, value]) => value !== undefined);
  Object.assign(usePreferences(), Object.fromEntries(chosen));
  for (const [index, saved] of layout?.tabs.entries() ?? []) {
    const kind = tabKindNamed(saved.kind);
    const state = kind?.restore?.(saved.state);
    if (kind && state !== undefined) tabs.open(kind, state, { inBackground: index !== layout?.activeTab });
  }
  watch(
    () => JSON.stringify(currentLayout()),
    () => {
      clearTimeout(timer);
      timer = window.setTimeout(() => void saveLayout(), SAVE_DELAY_MS);
    },
  );
}
