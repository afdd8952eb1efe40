// Browsing folders. Each part imports only from those listed before it.
//
//   listing/    the rows of one folder: read, polled, sorted and filtered
//   pane/       a place in the window that shows a listing, with its history and selection
//   navigation  how the rest of the window moves the panes about
//   file-view/  a pane's rows, as details or thumbnails
//   path-bar/   a pane's location, to click or to type
//   tab/        one or two panes put together as a tab
//   commands/   what the menus and keys do to the active pane
import { watch } from 'vue';
import type { Location } from '../../electron/ipc/contract/location';
import { isSameShare } from '../../electron/ipc/contract/share-names';
import { defineFeature } from '../core/feature';
import { appWindow } from '../core/ipc';
import { useTabs } from '../core/tabs';
import { showToast } from '../core/toasts';
import { whileVisible } from '../core/visibility';
import DemoStatus from '../shares/DemoStatus.vue';
import { sharesApi, useShares } from '../shares/store';
import { usePlaces } from '../sidebar/places';
import { browsing } from './api';
import { editCommands } from './commands/edit';
import { fileCommands } from './commands/file';
import { goCommands } from './commands/go';
import { viewCommands } from './commands/view';
import { activePane, allPanes, goTo, openFolder, refreshPanes } from './navigation';
import { createFolders } from './pane/folders';
import { DEFAULT_PANE, type Pane } from './pane/pane';
import { foldersTab } from './tab/folders-tab';
import SpaceStatus from './tab/SpaceStatus.vue';

const MEASURE_EVERY_MS = 10_000;

/** A share beside the home folder. */
function openFirstTab(): void {
  const folders = createFolders(DEFAULT_PANE, { ...DEFAULT_PANE, location: usePlaces().home });
  useTabs().open(foldersTab, folders);
  showFirstShare(folders.panes[0]);
}

/** As soon as there is one, unless the pane has been sent elsewhere by then. */
function showFirstShare(pane: Pane): void {
  const show = (share: string | undefined): void => {
    const untouched = pane.location === null && !pane.canGoBack && !pane.canGoForward;
    if (share !== undefined && untouched) pane.go({ share, path: '/' }, { replace: true });
  };
  const firstShare = (): string | undefined => useShares().all[0]?.name;
  if (firstShare() === undefined) watch(firstShare, show, { once: true });
  else show(firstShare());
}

/** What cannot be opened is shown all the same, and the pane says why. */
const openGiven = (location: Location, newTab: boolean): Promise<unknown> =>
  goTo(location, { newTab }).catch(() => openFolder(location, { newTab }));

function followShares(): () => void {
  const shares = useShares();
  const stop = sharesApi.on('changed', undefined, (name) => {
    void shares.refresh();
    for (const { listing } of allPanes()) {
      const share = listing?.location.share ?? null;
      const affected = share !== null && (name === undefined || isSameShare(share, name));
      // The first listing of a share is itself what mounts it.
      if (affected && !listing?.loading.value) listing?.refresh();
    }
  });
  const timer = setInterval(() => void shares.measure(), MEASURE_EVERY_MS);
  void shares.refresh();
  return () => {
    stop();
    clearInterval(timer);
  };
}

let placesLoaded: Promise<void> | undefined;
let startLocation: Promise<Location | undefined> | undefined;

function prepare(): Promise<unknown> {
  [placesLoaded, startLocation] = [usePlaces().load(), appWindow.call('takeStartLocation')];
  return Promise.all([placesLoaded, startLocation, useShares().refresh()]);
}

async function start(): Promise<void> {
  const tabs = useTabs();
  whileVisible(followShares);
  // When what had the focus has gone, such as a message, an arrow key brings it back to the files.
  addEventListener('keydown', ({ key, target }) => {
    if (target === document.body && key.startsWith('Arrow')) activePane()?.focus();
  });
  browsing.on('touched', undefined, refreshPanes);
  appWindow.on('invited', undefined, ({ location, otherHost }) => {
    if (otherHost) {
      const detail = 'Quit this window first to use another host, other shares or other options.';
      showToast({ tone: 'error', title: 'Gangway is already running.', detail });
    } else if (location) void openGiven(location, true);
  });

  const [given] = await Promise.all([startLocation, placesLoaded]);
  const restored = tabs.ofKind(foldersTab).length > 0;
  if (!restored) {
    const { active } = tabs;
    openFirstTab();
    if (active) tabs.activate(active);
  }
  watch(
    () => tabs.all.length,
    (count) => count === 0 && openFirstTab(),
  );
  if (given) await openGiven(given, restored);
}

export default defineFeature({
  commands: [...fileCommands, ...editCommands, ...viewCommands, ...goCommands],
  tabKinds: [foldersTab],
  statusItems: [DemoStatus, SpaceStatus],
  prepare,
  start,
});
