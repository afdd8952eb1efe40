// The guest's applications, by freedesktop.org's Desktop Entry specification.
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { messageLocales } from '../../base/locale';
import { terminalsFor, wordsBeforeCommand } from '../../base/terminals';
import { commandOfEntry, wordsOf } from './exec-line';
import { listOf, readKeyFile, type Group } from './key-file';
import { currentDesktops, dataFolders, isInstalled } from './search-paths';

export interface DesktopEntry {
  /** The name of its file: `org.gnome.gedit.desktop`. */
  id: string;
  name: string;
  /** Its command line. Of the field codes, only that for the file is left. */
  command: string;
  /** Which of the folders it comes from, counting from the user's own. */
  rank: number;
  types: string[];
  /** It takes files and shows in this desktop's menus, so it is worth offering for any type. */
  isGeneral: boolean;
}

type EntryFile = Pick<DesktopEntry, 'id' | 'rank'> & { path: string };

/** An entry hides those of the same id in later folders. */
async function entryFiles(folders: string[]): Promise<EntryFile[]> {
  const files = new Map<string, EntryFile>();
  async function visit(folder: string, prefix: string, rank: number): Promise<void> {
    for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
      const [id, path] = [prefix + entry.name, join(folder, entry.name)];
      if (entry.isDirectory()) await visit(path, `${id}-`, rank);
      else if (id.endsWith('.desktop') && !files.has(id)) files.set(id, { id, path, rank });
    }
  }
  for (const [rank, folder] of folders.entries()) await visit(folder, '', rank);
  return [...files.values()];
}

/** The words that run a command in a terminal, if there is one. */
async function terminalWords(env: NodeJS.ProcessEnv): Promise<string[] | undefined> {
  for (const name of terminalsFor(env)) if (await isInstalled(name, env)) return [name, ...wordsBeforeCommand(name)];
  return undefined;
}

function isInMenus(keys: Group, env: NodeJS.ProcessEnv): boolean {
  const namesOurs = (list?: string): boolean => listOf(list).some((name) => currentDesktops(env).includes(name));
  return keys.NoDisplay !== 'true' && !namesOurs(keys.NotShowIn) && (!keys.OnlyShowIn || namesOurs(keys.OnlyShowIn));
}

/** Those that can be started. */
export async function desktopEntries(env: NodeJS.ProcessEnv): Promise<DesktopEntry[]> {
  const terminal = await terminalWords(env);
  const locales = messageLocales(env);
  const entries: DesktopEntry[] = [];
  for (const { id, path, rank } of await entryFiles(dataFolders(env, 'applications'))) {
    const keys = (await readKeyFile(path))['Desktop Entry'] ?? {};
    const translated = (key: string) => locales.map((locale) => keys[`${key}[${locale}]`]).find(Boolean) ?? keys[key];
    const [name, words = []] = [translated('Name'), wordsOf(keys.Exec ?? '')];
    const inTerminal = keys.Terminal === 'true' ? terminal : [];
    if (!name || !words[0] || !inTerminal || keys.Type !== 'Application' || keys.Hidden === 'true') continue;
    if (keys.TryExec && !(await isInstalled(keys.TryExec, env))) continue;
    if (!(await isInstalled(words[0], env))) continue;
    const before = [...inTerminal, ...(keys.Path ? ['env', `--chdir=${keys.Path}`] : [])];
    entries.push({
      id,
      name,
      command: commandOfEntry(before, words, { name, icon: translated('Icon'), path }),
      rank,
      types: listOf(keys.MimeType),
      isGeneral: isInMenus(keys, env) && words.some((word) => /%[fFuU]/.test(word)),
    });
  }
  return entries;
}
