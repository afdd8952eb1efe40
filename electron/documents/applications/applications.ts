// What to offer for opening a file.
import { baseName } from '../../volumes/location';
import type { Place } from '../../volumes/volume';
import { readSlice } from '../contents';
import { detectEncoding } from '../text/detect';
import { associationsOf } from './associations';
import { desktopEntries, type DesktopEntry } from './desktop-entries';
import { HEAD_BYTES, MediaTypes, PLAIN_TEXT } from './media-types/media-types';

export interface Application extends Pick<DesktopEntry, 'id' | 'name' | 'command'> {
  /** `default` is the desktop's choice for this type of file, and `suited` says that it opens the type. */
  fit: 'default' | 'suited' | 'other';
}

/** The applications that can be given the file, the best suited first. */
export async function applicationsFor(place: Place, env: NodeJS.ProcessEnv): Promise<Application[]> {
  const [{ bytes: head }, types, entries] = await Promise.all([
    readSlice(place, 0, HEAD_BYTES),
    MediaTypes.load(env),
    desktopEntries(env),
  ]);
  const byId = new Map(entries.map((entry) => [entry.id, entry]));
  const type = types.typeOf(baseName(place.path), head);
  const associated = (one: string) => associationsOf(one, types, (id) => byId.get(id)?.rank, env);
  const installed = (ids: string[]): DesktopEntry[] => ids.flatMap((id) => byId.get(id) ?? []);
  const { preferred, removed } = await associated(type);

  // Text suits a text editor whatever its name says, and an entry that the desktop has not indexed still counts.
  const isText = detectEncoding(head) !== undefined;
  const wanted = [...types.lineage(type), ...(isText ? [PLAIN_TEXT] : [])];
  const byName = entries.sort((a, b) => a.name.localeCompare(b.name));
  const alsoSuited = [
    ...installed(isText ? (await associated(PLAIN_TEXT)).preferred : []),
    ...byName.filter((entry) => entry.types.some((one) => wanted.includes(types.canonical(one)))),
  ].filter(({ id }) => !removed.has(id));

  const [first] = installed(preferred);
  const suited = new Set([...installed(preferred), ...alsoSuited]);
  return [...new Set([...suited, ...byName.filter(({ isGeneral }) => isGeneral)])].map((entry) => ({
    id: entry.id,
    name: entry.name,
    command: entry.command,
    fit: entry === first ? 'default' : suited.has(entry) ? 'suited' : 'other',
  }));
}
