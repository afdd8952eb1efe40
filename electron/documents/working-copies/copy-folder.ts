// The folder of one working copy:
//
//   record.json   where it came from, and its base
//   file/NAME     the copy, alone in a folder where the program may put its backups and locks
//
// The program may save here at any moment. So the folder is removed from an inventory, entry by entry, each only if it
// is unchanged, and the record goes last. Whatever was saved after the inventory stays, and is still known.
import { hasCode, ignoring } from '../../base/errors';
import { withoutCtime } from '../../base/identity';
import type { Folder } from '../../volumes/folder';
import { baseName } from '../../volumes/location';
import { tagOfTemporary } from '../../volumes/temporary-names';
import { parentPlace, withFolder, type Entry, type Place } from '../../volumes/volume';

export const RECORD_NAME = 'record.json';
export const FILES_NAME = 'file';

/** The record, and what VersionedFile keeps beside it. */
const OWN_NAMES = [RECORD_NAME, `.${RECORD_NAME}.new`, '.lock'];

interface Item extends Entry {
  inside: Item[];
}

export interface Inventory {
  /** Undefined if the copy is missing. */
  copy: Item | undefined;
  /** All else in `file/`. */
  beside: Item[];
  /** What has been put next to the record. */
  above: Item[];
}

async function itemsIn(folder: Folder): Promise<Item[]> {
  const items = [];
  for await (const { entries, problems } of folder.list()) {
    if (problems[0]) throw problems[0];
    for (const { name, stat } of entries) {
      const inside = stat.type === 'directory' ? await (await folder.enter(name, stat)).during(itemsIn) : [];
      items.push({ name, stat, inside });
    }
  }
  return items;
}

export async function takeInventory(home: Place, copyName: string | undefined): Promise<Inventory> {
  const items = (await withFolder(home, itemsIn).catch(ignoring('ENOENT'))) ?? [];
  const files = items.find(({ name, stat }) => name === FILES_NAME && stat.type === 'directory');
  return {
    copy: files?.inside.find(({ name }) => name === copyName),
    beside: files?.inside.filter(({ name }) => name !== copyName) ?? [],
    above: items.filter((item) => item !== files && !OWN_NAMES.includes(item.name)),
  };
}

/**
 * Anything but a lock of LibreOffice or Emacs, or the backup of a copy that is there. A hidden name proves nothing: a
 * swap file holds unsaved text, and a save that is under way has one too.
 */
export function holdsOtherWork({ copy, beside, above }: Inventory): boolean {
  const isLitter = ({ name, stat }: Item): boolean =>
    stat.type === 'symlink'
      ? name.startsWith('.#')
      : stat.type === 'file' && (/^\.~lock\..*#$/s.test(name) || (copy !== undefined && name === `${copy.name}~`));
  return above.length > 0 || !beside.every(isLitter);
}

async function removeItems(folder: Folder, items: Item[]): Promise<void> {
  for (const [index, { name, stat, inside }] of items.entries()) {
    if (inside.length > 0) await (await folder.enter(name, stat)).during((below) => removeItems(below, inside));
    // A backup may be a hard link, whose ctime moved when an earlier name went.
    await folder.remove(name, index > 0 && stat.nlink > 1 ? withoutCtime(stat) : stat).catch(ignoring('ENOENT'));
  }
}

/** For a file of our own, or a folder, which goes only if it is empty. */
async function removeAsFound(folder: Folder, name: string): Promise<void> {
  const found = await folder.look(name);
  if (found) await folder.remove(name, found);
}

/** False if it stopped at something that is not in the inventory. */
export async function removeCopyFolder(home: Place, { copy, beside, above }: Inventory): Promise<boolean> {
  async function empty(folder: Folder): Promise<void> {
    await removeItems(folder, above);
    const files = await folder.look(FILES_NAME);
    if (files) {
      const items = copy ? [copy, ...beside] : beside;
      await (await folder.enter(FILES_NAME, files)).during((below) => removeItems(below, items));
      await folder.remove(FILES_NAME, files);
    }
    if ((await itemsIn(folder)).some(({ name }) => !OWN_NAMES.includes(name))) return;
    for (const name of OWN_NAMES) await removeAsFound(folder, name);
  }
  try {
    await withFolder(home, empty).catch(ignoring('ENOENT'));
    await withFolder(parentPlace(home), (parent) => removeAsFound(parent, baseName(home.path))).catch(
      ignoring('ENOENT'),
    );
    return true;
  } catch (error) {
    if (hasCode(error, 'ESTALE', 'ENOTEMPTY')) return false;
    throw error;
  }
}

/** Clears away a copy whose making a crash cut short: one with no record, and nothing but its temporary file. */
export async function removeIfUnfinished(home: Place): Promise<void> {
  const inventory = await takeInventory(home, undefined);
  const isUnfinished = inventory.above.length === 0 && inventory.beside.every(({ name }) => tagOfTemporary(name));
  if (isUnfinished && !(await withFolder(home, (folder) => folder.look(RECORD_NAME))))
    await removeCopyFolder(home, inventory);
}
