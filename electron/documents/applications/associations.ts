// Which applications open a type, by freedesktop.org's specification "Association between MIME types and applications".
import { join } from 'node:path';
import { listOf, readKeyFile, type Group } from './key-file';
import type { MediaTypes } from './media-types/media-types';
import { configFolders, currentDesktops, dataFolders } from './search-paths';

/** What one folder's lists say. */
interface Lists {
  defaults: (Group | undefined)[];
  added: Group | undefined;
  removed: Group | undefined;
  /** The types that the folder's entries named when they were installed. */
  cached: Group | undefined;
  /** Among `dataFolders`, and -1 for a folder of settings. */
  rank: number;
}

export interface Associations {
  /** Ids of entries, which need not be installed. The first that is, is the default. */
  preferred: string[];
  removed: Set<string>;
}

async function readLists(folder: string, rank: number, env: NodeJS.ProcessEnv): Promise<Lists> {
  const read = (name: string) => readKeyFile(join(folder, name));
  // A desktop's own list may only choose defaults. Debian and Ubuntu still ship theirs under the old name.
  const own = await Promise.all(currentDesktops(env).map((name) => read(`${name.toLowerCase()}-mimeapps.list`)));
  const general = await read('mimeapps.list');
  const [old, cache] = rank < 0 ? [] : [await read('defaults.list'), await read('mimeinfo.cache')];
  return {
    defaults: [...own, general, old].map((file) => file?.['Default Applications']),
    added: general['Added Associations'],
    removed: general['Removed Associations'],
    cached: cache?.['MIME Cache'],
    rank,
  };
}

/** `rankOf` tells which of `dataFolders` an entry comes from. */
export async function associationsOf(
  type: string,
  types: MediaTypes,
  rankOf: (id: string) => number | undefined,
  env: NodeJS.ProcessEnv,
): Promise<Associations> {
  const folders = await Promise.all([
    ...configFolders(env).map((folder) => readLists(folder, -1, env)),
    ...dataFolders(env, 'applications').map((folder, rank) => readLists(folder, rank, env)),
  ]);
  const [preferred, removed] = [new Set<string>(), new Set<string>()];
  // Any application for the type itself comes before the default of a more general type.
  for (const member of types.lineage(type)) {
    const idsIn = (group: Group = {}): string[] =>
      Object.entries(group).flatMap(([key, ids]) => (types.canonical(key) === member ? listOf(ids) : []));
    for (const id of folders.flatMap(({ defaults }) => defaults).flatMap((group) => idsIn(group))) preferred.add(id);
    for (const lists of folders) {
      // A folder has no say about an entry that an earlier folder holds.
      const idsOf = (group?: Group) => idsIn(group).filter((id) => (rankOf(id) ?? Infinity) >= lists.rank);
      for (const id of idsOf(lists.added)) if (!removed.has(id)) preferred.add(id);
      for (const id of idsOf(lists.removed)) removed.add(id);
      for (const id of idsOf(lists.cached)) if (!removed.has(id)) preferred.add(id);
    }
  }
  return { preferred: [...preferred], removed };
}
