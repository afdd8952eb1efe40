// Clearing away a temporary folder of our own. Its files have their real names, so somebody may have taken it for theirs.
//
// A file goes only if its source has the same bytes, or has changed while the copy has not. Whatever else is there
// stays, in a folder that is given a name of its own.
import { hasCode, ignoring, type FsError } from '../../base/errors';
import { changeBetween, isUnchanged } from '../../base/identity';
import { locationOfSlot, type Folder, type Sighting, type Slot } from '../../volumes/folder';
import { childOf, parentOf, type Location } from '../../volumes/location';
import { withFolder, type Entry, type FileInfo, type Resolve } from '../../volumes/volume';
import { handles } from '../work/budget';
import { isHostAway, refusal } from '../work/failures';
import { FILES_AT_ONCE } from '../work/job';
import { Lanes } from '../work/lanes';
import { freeNameIn } from '../work/names';
import { isRemnant, SMALL_FILE_BYTES, withFile } from '../work/pieces';
import { listWhole } from '../work/whole-listing';
import type { Journal } from './journal';
import type { Step } from './step';

/** What a folder is a copy of, and where it would have been published. Its steps go by those. */
interface Origin {
  source: Location;
  target: Location;
}

function readStart(slot: Slot, lengthBytes: number): Promise<Buffer> {
  return handles.run(1, () =>
    withFile(slot, async (file) => {
      const buffer = Buffer.alloc(lengthBytes);
      return buffer.subarray(0, await file.read(buffer, 0));
    }),
  );
}

class Clearing {
  readonly #journal: Journal;
  readonly #resolve: Resolve;

  constructor(journal: Journal, resolve: Resolve) {
    this.#journal = journal;
    this.#resolve = resolve;
  }

  /** Removes what is ours. */
  async empty(folder: Folder, origin: Origin): Promise<void> {
    const { entries } = await listWhole(folder);
    const steps = this.#journal.steps.into(origin.target);
    const removeIfOurs = async ({ name, stat }: Entry) => {
      const asLeft = steps.named(name).find(({ is }) => is && isUnchanged(this.#journal.asOfNow(is, stat), stat));
      if (!(await this.#isOurs({ folder, name, seen: stat }, childOf(origin.source, name), asLeft))) return;
      if (stat.type === 'directory') {
        const below = { source: childOf(origin.source, name), target: childOf(origin.target, name) };
        await (await folder.enter(name, stat)).during((entered) => this.empty(entered, below));
      }
      // Its look may be a listing, which takes a handle.
      await handles.run(1, () => folder.remove(name, stat)).catch(ignoring('ENOENT', 'ESTALE', 'ENOTEMPTY'));
    };
    const isFolder = ({ stat }: Entry) => stat.type === 'directory';
    await new Lanes(FILES_AT_ONCE).each(
      entries.filter((entry) => !isFolder(entry)),
      removeIfOurs,
    );
    for (const entry of entries.filter(isFolder)) await removeIfOurs(entry);
  }

  /** `asLeft` is the step that the entry still fits. It has no ctime, so while the source can tell, the bytes decide. */
  async #isOurs(copy: Sighting<FileInfo>, source: Location, asLeft: Step | undefined): Promise<boolean> {
    const { name, seen } = copy;
    if (asLeft && seen.type === 'directory') return true;
    const compare = async (folder: Folder) => {
      const found = await folder.look(name);
      if (found?.type !== seen.type) return false;
      if (seen.type === 'directory') return true;
      if (seen.type !== 'file' || seen.sizeBytes > SMALL_FILE_BYTES) return false;
      if (asLeft && changeBetween(this.#journal.asOfNow(asLeft.was, found), found) === 'changed') return true;
      const original = await readStart({ folder, name }, seen.sizeBytes + 1);
      const bytes = await readStart(copy, seen.sizeBytes);
      // It is written in one piece, so only a power cut leaves a part. Otherwise somebody has shortened it.
      return this.#journal.isSameBoot ? bytes.length === 0 || bytes.equals(original) : isRemnant(original, bytes);
    };
    const attempt = async () => withFolder(await this.#resolve(parentOf(source)), compare);
    // One failed call need not leave the user a folder to look through. A source that stays unreadable proves nothing.
    return attempt()
      .catch(attempt)
      .catch((error: unknown) => {
        if (isHostAway(error)) throw error;
        return false;
      });
  }
}

function rescued(slot: Slot): FsError {
  const cause =
    'It is what is left of a copy that was cut short, and holds something that the copy cannot account for. Somebody may have worked in it.';
  return refusal('ENOTEMPTY', 'clear away', locationOfSlot(slot), cause, 'Take what you need, and delete it.');
}

/** Afterwards nothing has the temporary name. The journal's user hears of a folder that is kept. Gives its step. */
export async function clearTemporaryFolder(
  journal: Journal,
  resolve: Resolve,
  temporary: Sighting,
): Promise<Step | undefined> {
  const { folder: parent, name, seen } = temporary;
  const origin = journal.steps.findInto(
    parent.location,
    ({ is }) => is !== undefined && journal.isStillSameFile(is, seen),
  );
  const entered = await parent.enterTemporary(name, seen);
  await entered.during(async () => origin && new Clearing(journal, resolve).empty(entered, origin));
  try {
    await parent.discardFolder(name);
  } catch (error) {
    if (!hasCode(error, 'ENOTEMPTY')) throw error;
    const wanted = `rescued${name}`;
    // A run that follows a kill may give out the same temporary name again.
    const isTaken = await parent.look(wanted);
    const kept = { folder: parent, name: isTaken ? await freeNameIn(parent, wanted, 'directory') : wanted };
    await parent.publish(name, kept.name);
    journal.tell(rescued(kept));
  }
  return origin;
}
