// Which spellings a folder takes for one name. What a host says of itself is no guide, and one share may span several
// disks, so the folder is asked for names that it holds, spelt in another way.
import { isSameFile } from '../../base/identity';
import type { FolderRules } from '../../base/new-names';
import type { Folder } from '../../volumes/folder';
import { isHostAway } from '../work/failures';

const MAX_TRIES = 8;

const inOtherCase = (name: string): string =>
  name.replace(/\p{Ll}|\p{Lu}/u, (letter) => {
    const other = letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase();
    return other.length === letter.length ? other : letter;
  });

const inOtherForm = (name: string): string => (name === name.normalize() ? name.normalize('NFD') : name.normalize());

/** Undefined if none of the names can show it. */
async function answersTo(folder: Folder, names: string[], respell: (name: string) => string) {
  const look = (name: string) =>
    folder.look(name).catch((error: unknown) => {
      if (isHostAway(error)) throw error;
      return 'unknown' as const;
    });
  let tries = 0;
  for (const name of names) {
    if (respell(name) === name) continue;
    if (++tries > MAX_TRIES) break;
    const [itself, twin] = [await look(name), await look(respell(name))];
    if (!itself || itself === 'unknown' || twin === 'unknown') continue;
    if (!twin || !isSameFile(itself, twin)) return false;
    // The two spellings could be two hard links.
    if (itself.type === 'directory' || itself.hostLinks === 1) return true;
  }
  return undefined;
}

/** `names` are of entries in the folder. */
export async function findFolderRules(folder: Folder, names: string[]): Promise<FolderRules> {
  const { naming, nameRule, remote } = folder.capabilities;
  if (naming === 'windows') return { naming, nameRule: 'ignore-case' };
  const [toCase, toForm] = [await answersTo(folder, names, inOtherCase), await answersTo(folder, names, inOtherForm)];
  // The usual disk of macOS ignores both.
  const ignoresCase = toCase ?? toForm ?? nameRule !== 'exact';
  const ignoresForm = toForm ?? (ignoresCase && remote);
  if (ignoresForm) return { naming, nameRule: ignoresCase ? 'ignore-case-and-form' : 'ignore-form' };
  return { naming, nameRule: ignoresCase ? 'ignore-case' : 'exact' };
}
