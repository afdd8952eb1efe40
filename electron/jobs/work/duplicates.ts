// Removing an entry because another holds the same: the source at the end of a move, and the copy in an undo.
import { hasCode } from '../../base/errors';
import { changeBetween, LINK_FILE_BYTES, mayBeOfOneType, withoutCtime } from '../../base/identity';
import { isFolderGone, type Sighting, type Slot } from '../../volumes/folder';
import type { SamePlace } from '../../volumes/same-place';
import { decodeLink } from '../../vboxsf/stored-links/format';
import type { FileInfo } from '../../volumes/volume';
import { handles } from './budget';
import type { Job } from './job';
import { haveSameBytes, withFile } from './pieces';

/** Each hard link that goes moves the ctime of the others. */
const MAX_COMPARISONS = 4;

/** The text of a link, and the text that its copy was given. */
export interface TextChange {
  was: string;
  is: string;
}

/** A file that is copied to a share with the option mfsymlinks arrives as the link that it stores. */
async function storesLink(file: Slot, link: Slot): Promise<boolean> {
  const contents = Buffer.alloc(LINK_FILE_BYTES + 1);
  const count = await handles.run(1, () => withFile(file, (opened) => opened.read(contents, 0)));
  return decodeLink(contents.subarray(0, count)) === (await link.folder.readlink(link.name));
}

/** Two links hold the same also if they differ by just the `change`. */
export async function holdTheSame(
  job: Job,
  a: Sighting<FileInfo>,
  b: Sighting<FileInfo>,
  change?: TextChange,
): Promise<boolean> {
  const { type, sizeBytes } = a.seen;
  if (!mayBeOfOneType(a.seen, b.seen) || a.seen.isJunction || b.seen.isJunction) return false;
  if (type !== b.seen.type) return type === 'file' ? storesLink(a, b) : storesLink(b, a);
  if (type === 'symlink') {
    const texts = [await a.folder.readlink(a.name), await b.folder.readlink(b.name)];
    return texts[0] === texts[1] || (change !== undefined && texts.includes(change.was) && texts.includes(change.is));
  }
  return type === 'file' && sizeBytes === b.seen.sizeBytes && haveSameBytes(job, a, b);
}

export const isChangedMeanwhile = (error: unknown): boolean => hasCode(error, 'ESTALE') && !isFolderGone(error);

/**
 * Removes `doomed` if it is still what was seen, give or take its ctime, and `kept` is another entry with the same
 * contents. Otherwise it says which of these does not hold.
 */
export async function removeIfDuplicate(
  job: Job,
  samePlace: SamePlace,
  doomed: Sighting,
  kept: Slot,
  change?: TextChange,
): Promise<'removed' | 'changed' | 'only-copy' | 'different'> {
  for (let comparisons = 1; comparisons <= MAX_COMPARISONS; comparisons++) {
    const [found, other] = [await doomed.folder.look(doomed.name), await kept.folder.look(kept.name)];
    if (!found || changeBetween(doomed.seen, found) === 'changed') return 'changed';
    if (!other || !mayBeOfOneType(found, other)) return 'only-copy';
    const [a, b] = [
      { ...doomed, seen: found },
      { ...kept, seen: other },
    ];
    if (await samePlace.areOneEntry(b, a)) return 'only-copy';
    if (!(await holdTheSame(job, a, b, change))) return 'different';
    const isLastTry = comparisons === MAX_COMPARISONS && found.hostLinks !== 1;
    try {
      await doomed.folder.remove(doomed.name, isLastTry ? withoutCtime(found) : found, b);
      return 'removed';
    } catch (error) {
      if (!isChangedMeanwhile(error)) throw error;
    }
  }
  return 'changed';
}
