// How the rest of the window moves the panes about.
import { isHiddenName } from '../../electron/ipc/contract/hidden-names';
import { baseName, parentOf, sameLocation, type Location } from '../../electron/ipc/contract/location';
import { features } from '../core/feature';
import { tabKindNamed, useTabs, type TabKind } from '../core/tabs';
import type { Item } from '../core/target';
import { usePreferences } from '../frame/layout';
import { browsing } from './api';
import { activePaneOf, createFolders, FOLDERS_TAB, type Folders } from './pane/folders';
import { DEFAULT_PANE, type Pane } from './pane/pane';

/** Found by its name, since its components use this module. */
const foldersTab = () => tabKindNamed(FOLDERS_TAB) as TabKind<Folders>;

/** Undefined while another kind of tab is active. */
export function activeFolders(): Folders | undefined {
  const tabs = useTabs();
  const [last] = tabs.ofKind(foldersTab());
  return last === tabs.active ? last?.state : undefined;
}

export function activePane(): Pane | undefined {
  const folders = activeFolders();
  return folders && activePaneOf(folders);
}

export const allPanes = (): Pane[] =>
  useTabs()
    .ofKind(foldersTab())
    .flatMap(({ state }) => state.panes);

/** Shows a folder in the pane that was last used, or in a new tab. Null is the list of shares. */
export function openFolder(location: Location | null, { newTab = false, inBackground = false } = {}): Pane {
  const tabs = useTabs();
  const [last] = tabs.ofKind(foldersTab());
  const pane = last && activePaneOf(last.state);
  if (newTab || !pane) {
    const folders = createFolders({ ...(pane?.setup() ?? DEFAULT_PANE), location });
    return activePaneOf(tabs.open(foldersTab(), folders, { inBackground }).state);
  }
  tabs.activate(last);
  pane.go(location);
  pane.focus();
  return pane;
}

function selectIn(pane: Pane, name: string): void {
  if (isHiddenName(name)) usePreferences().showHidden = true;
  pane.filter = undefined;
  pane.select([name]);
}

/** Shows the folder that holds an entry, with the entry selected. */
export function reveal(location: Location): void {
  selectIn(openFolder(parentOf(location)), baseName(location.path));
}

/** Selects entries in whichever panes of the active tab show their folder. */
export function selectWhereShown(locations: Location[]): void {
  for (const pane of activeFolders()?.panes ?? []) {
    const { location: folder } = pane;
    const inside = locations.filter((location) => folder && sameLocation(parentOf(location), folder));
    if (inside.length > 0) pane.select(inside.map(({ path }) => baseName(path)));
  }
}

/** Opens a folder, or shows a file in its folder. */
export async function goTo(location: Location, how: Parameters<typeof openFolder>[1] = {}): Promise<void> {
  if (await browsing.call('isFolder', location)) openFolder(location, how);
  else selectIn(openFolder(parentOf(location), how), baseName(location.path));
}

/** A lone folder opens in place, and several open in tabs. */
export async function openItems(items: Item[]): Promise<void> {
  const openFile = features.find((feature) => feature.openFile)?.openFile;
  for (const item of items) {
    const isFolder = item.type === 'symlink' ? await browsing.call('isFolder', item.location) : item.isFolder;
    if (isFolder) openFolder(item.location, { newTab: items.length > 1, inBackground: true });
    else await openFile?.(item);
  }
}

/** Those that are out of sight are read when they next show. */
export function refreshPanes(): void {
  for (const pane of allPanes()) pane.listing?.refresh();
}

/** Selects the next or the previous entry of the active pane, and gives whether there was one. */
export function stepCursor(by: 1 | -1): boolean {
  const pane = activePane();
  const row = pane?.rows[pane.selection.cursorIndex + by];
  if (row) pane.select([row.name]);
  return row !== undefined;
}
