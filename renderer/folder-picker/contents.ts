// What the picker shows of a folder. It is read once, and not followed as a pane's is.
import { isHiddenName } from '../../electron/ipc/contract/hidden-names';
import type { Location } from '../../electron/ipc/contract/location';
import { browsing } from '../browser/api';
import { fold, sortKey } from '../browser/listing/names';
import { typeOfMode } from '../browser/listing/rows';
import type { Item } from '../core/target';

/** Every row is drawn, so there must be an end to them. A path that is typed reaches the rest. */
const MAX_ROWS = 1000;

export interface PickerEntry {
  name: string;
  type: Item['type'];
  isFolder: boolean;
}

export interface Contents {
  /** Folders first, each part in natural order. */
  entries: PickerEntry[];
  omittedCount: number;
}

export async function readContents(
  folder: Location,
  { withFiles, withHidden }: { withFiles: boolean; withHidden: boolean },
  signal: AbortSignal,
): Promise<Contents> {
  const found: PickerEntry[] = [];
  for await (const { names, modes } of browsing.stream('list', folder, signal)) {
    for (const [index, name] of names.split('/').entries()) {
      const type = typeOfMode(modes[index] ?? 0);
      const isShown = name !== '' && (withHidden || !isHiddenName(name));
      if (isShown && (withFiles || type !== 'file')) found.push({ name, type, isFolder: type === 'directory' });
    }
  }

  const links = found.filter(({ type }) => type === 'symlink').slice(0, MAX_ROWS);
  const names = links.map(({ name }) => name);
  const described = names.length > 0 ? await browsing.call('links', { folder, names }, signal) : [];
  for (const [index, link] of links.entries()) link.isFolder = described[index]?.leadsTo === 'folder';

  const sorted = found
    .filter(({ isFolder }) => isFolder || withFiles)
    .map((entry) => ({ entry, key: (entry.isFolder ? 'a' : 'b') + sortKey(fold(entry.name)) }))
    .sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)));
  const entries = sorted.slice(0, MAX_ROWS).map(({ entry }) => entry);
  return { entries, omittedCount: sorted.length - entries.length };
}
