// What the picker shows of a folder. It is read once, and not followed as a pane's is.
import { isHiddenName } from '../../electron/ipc/contract/hidden-names';
import type { Location } from '../../electron/ipc/contract/location';
import { browsing } from '../browser/api';
import { fold, sortKey } from '../browser/listing/names';
import { typeOfMode } from '../browser/listing/rows';
import type { Item } from '../core/target';

/** As many as one call takes. */
const LINKS_AT_ONCE = 1000;

export interface PickerEntry {
  name: string;
  type: Item['type'];
  isFolder: boolean;
}

/** Folders first, each part in natural order. */
export async function readContents(
  folder: Location,
  { withFiles, withHidden }: { withFiles: boolean; withHidden: boolean },
  signal: AbortSignal,
): Promise<PickerEntry[]> {
  const found: PickerEntry[] = [];
  for await (const { names, modes } of browsing.stream('list', folder, signal)) {
    for (const [index, name] of names.split('/').entries()) {
      const type = typeOfMode(modes[index] ?? 0);
      const isShown = name !== '' && (withHidden || !isHiddenName(name));
      if (isShown && (withFiles || type !== 'file')) found.push({ name, type, isFolder: type === 'directory' });
    }
  }

  const allLinks = found.filter(({ type }) => type === 'symlink');
  for (let start = 0; start < allLinks.length; start += LINKS_AT_ONCE) {
    const links = allLinks.slice(start, start + LINKS_AT_ONCE);
    const described = await browsing.call('links', { folder, names: links.map(({ name }) => name) }, signal);
    for (const [index, link] of links.entries()) link.isFolder = described[index]?.leadsTo === 'folder';
  }

  return found
    .filter(({ isFolder }) => isFolder || withFiles)
    .map((entry) => ({ entry, key: (entry.isFolder ? 'a' : 'b') + sortKey(fold(entry.name)) }))
    .sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)))
    .map(({ entry }) => entry);
}
