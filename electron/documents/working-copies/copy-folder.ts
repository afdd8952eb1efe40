// The folder of one working copy:
//
//   record.json   where each file came from, and its base
//   file/         the files and folders that were handed out, beside which programs put their backups and locks
//
// `file/` is filled under a temporary name and renamed once the record is stored, so no program sees half a copy.
//
// The program may save here at any moment. So the folder is removed from an inventory, entry by entry, each only if it
// is unchanged, and the record goes last. Whatever was saved after the inventory stays, and is still known.
import { hasCode, ignoring } from '../../base/errors';
import { withoutCtime } from '../../base/identity';
import type { Folder } from '../../volumes/folder';
import { baseName } from '../../volumes/location';
import { tagOfTemporary } from '../../volumes/temporary-names';
import { childPlace, lstatIfPresent, parentPlace, withFolder, type Entry, type Place } from '../../volumes/volume';

export const RECORD_NAME = 'record.json';
export const FILES_NAME = 'file';

/** The record, and what VersionedFile keeps beside it. */
const OWN_NAMES = [RECORD_NAME, `.${RECORD_NAME}.new`, '.lock'];

export interface Item extends Entry {
  inside: Item[];
}

export interface Inventory {
  /** All that `file/` holds. */
  inside: Item[];
  /** What has been put next to the record. */
  above: Item[];
}

export async function itemsIn(folder: Folder): Promise<Item[]> {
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

export async function takeInventory(home: Place): Promise<Inventory> {
  const items = (await withFolder(home, itemsIn).catch(ignoring('ENOENT'))) ?? [];
  const files = items.find(({ name, stat }) => name === FILES_NAME && stat.type === 'directory');
  return {
    inside: files?.inside ?? [],
    above: items.filter((item) => item !== files && !OWN_NAMES.includes(item.name)),
  };
}

/** The items at every depth, each with its path as its name. */
export const flatten = (items: Item[], prefix = ''): Entry[] =>
  items.flatMap(({ name, stat, inside }) => [{ name: prefix + name, stat }, ...flatten(inside, `${prefix}${name}/`)]);

export async function removeItems(folder: Folder, items: Item[]): Promise<void> {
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
export async function removeCopyFolder(home: Place, { inside, above }: Inventory): Promise<boolean> {
  async function empty(folder: Folder): Promise<void> {
    await removeItems(folder, above);
    const files = await folder.look(FILES_NAME);
    if (files) {
      await (await folder.enter(FILES_NAME, files)).during((below) => removeItems(below, inside));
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

/** Clears away a copy whose making was cut short, and so was never handed out. Says whether it was one. */
export async function removeIfUnfinished(home: Place): Promise<boolean> {
  const has = (name: string) => lstatIfPresent(childPlace(home, name));
  const [files, record] = await Promise.all([has(FILES_NAME), has(RECORD_NAME)]);
  if (files && record) return false;
  const inventory = await takeInventory(home);
  const all = [...inventory.above, ...inventory.inside];
  if (record && all.length === 0) return false;
  return all.every(({ name }) => tagOfTemporary(name)) && removeCopyFolder(home, inventory);
}
