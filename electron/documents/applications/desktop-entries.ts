// The guest's applications, by freedesktop.org's Desktop Entry and MIME Applications specifications.
import { readdir, readFile } from 'node:fs/promises';
import { dirname, isAbsolute, join } from 'node:path';
import mime from 'mime';
import { appFolders } from '../../base/xdg';

export interface Application {
  /** The name of its desktop entry: `org.gnome.gedit.desktop`. */
  id: string;
  name: string;
  /** Its command line, with the entry's field codes. */
  command: string;
  /** `default` is the desktop's choice for this type of file, and `suited` says that it opens the type. */
  fit: 'default' | 'suited' | 'other';
}

type Group = Partial<Record<string, string>>;

const ESCAPES: Group = { s: ' ', n: '\n', t: '\t', r: '\r', '\\': '\\' };
const FIT_ORDER: Application['fit'][] = ['default', 'suited', 'other'];

/** The keys of one group. A file that cannot be read has none, as it has for the desktop. */
async function readGroup(path: string, name: string): Promise<Group> {
  const text = await readFile(path, 'utf8').catch(() => '');
  const body = text.split(/^\[/m).find((section) => section.startsWith(`${name}]`)) ?? '';
  return Object.fromEntries(
    Array.from(body.matchAll(/^([^#=\s]+)[ \t]*=[ \t]*(.*)$/gm), ([, key = '', value = '']) => [
      key,
      value.trimEnd().replace(/\\(.)/g, (whole, code: string) => ESCAPES[code] ?? whole),
    ]),
  );
}

const listOf = (value: string | undefined): string[] => value?.split(';').filter(Boolean) ?? [];

/** The user's own folder first. */
const searchPath = (own: string, list: string | undefined, fallback: string): string[] =>
  [dirname(own), ...(list || fallback).split(':')].filter((folder) => isAbsolute(folder));

/** By id. An entry hides those of the same id in later folders. */
async function entryPaths(folders: string[]): Promise<Map<string, string>> {
  const paths = new Map<string, string>();
  async function visit(folder: string, prefix: string): Promise<void> {
    for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
      const [id, path] = [prefix + entry.name, join(folder, entry.name)];
      if (entry.isDirectory()) await visit(path, `${id}-`);
      else if (id.endsWith('.desktop') && !paths.has(id)) paths.set(id, path);
    }
  }
  for (const folder of folders) await visit(folder, '');
  return paths;
}

function localName(entry: Group, env: NodeJS.ProcessEnv): string | undefined {
  const [locale = ''] = (env.LC_ALL || env.LC_MESSAGES || env.LANG || '').split(/[.@]/);
  return entry[`Name[${locale}]`] ?? entry[`Name[${locale.split('_')[0] ?? ''}]`] ?? entry.Name;
}

/** The most specific first. Text suits a plain text editor, whatever its name suggests: `.ts` is also a kind of film. */
function typesOf(fileName: string, isText: boolean): string[] {
  const named = mime.getType(fileName);
  const isBelievable = named !== null && !(isText && /^(audio|video)\//.test(named));
  return [...(isBelievable ? [named] : []), ...(isText ? ['text/plain'] : [])];
}

/** The applications that can be given a file, the best suited to this one first. */
export async function applicationsFor(fileName: string, isText: boolean, env = process.env): Promise<Application[]> {
  const { config, data } = appFolders(env);
  const dataFolders = searchPath(data, env.XDG_DATA_DIRS, '/usr/local/share:/usr/share');
  const folders = dataFolders.map((folder) => join(folder, 'applications'));
  const desktops = (env.XDG_CURRENT_DESKTOP?.toLowerCase().split(':') ?? []).map((desktop) => `${desktop}-`);
  const lists = [...searchPath(config, env.XDG_CONFIG_DIRS, '/etc/xdg'), ...folders].flatMap((folder) =>
    [...desktops, ''].map((prefix) => join(folder, `${prefix}mimeapps.list`)),
  );
  const types = typesOf(fileName, isText);
  async function associated(groupName: string): Promise<string[]> {
    const groups = await Promise.all(lists.map((path) => readGroup(path, groupName)));
    return types.flatMap((type) => groups.flatMap((group) => listOf(group[type])));
  }
  const [defaults, added] = [await associated('Default Applications'), await associated('Added Associations')];

  const applications: Application[] = [];
  for (const [id, path] of await entryPaths(folders)) {
    const entry = await readGroup(path, 'Desktop Entry');
    const [name, command = ''] = [localName(entry, env), entry.Exec];
    if (!name || entry.Type !== 'Application' || entry.Hidden === 'true' || entry.Terminal === 'true') continue;
    const isSuited = [...defaults, ...added].includes(id) || listOf(entry.MimeType).some((one) => types.includes(one));
    const isGeneral = entry.NoDisplay !== 'true' && /%[fFuU]/.test(command);
    if (command && (isSuited || isGeneral))
      applications.push({ id, name, command, fit: isSuited ? 'suited' : 'other' });
  }
  const [preferred] = defaults.flatMap((id) => applications.filter((application) => application.id === id));
  if (preferred) preferred.fit = 'default';
  return applications.sort(
    (a, b) => FIT_ORDER.indexOf(a.fit) - FIT_ORDER.indexOf(b.fit) || a.name.localeCompare(b.name),
  );
}
