// Clearing away a temporary folder of our own. Its files have their real names, so somebody may have taken it for theirs.
//
// An entry goes only if it is as the job left it, or holds nothing that its source does not. Whatever else is there stays,
// in a folder that is given a name of its own.
import { hasCode, ignoring, type FsError } from '../../base/errors';
import { isUnchanged } from '../../base/identity';
import { locationOfSlot, type Folder, type Sighting, type Slot } from '../../volumes/folder';
import { childOf, parentOf, type Location } from '../../volumes/location';
import { withFolder, type Entry, type FileInfo, type Resolve } from '../../volumes/volume';
import { handles } from '../work/budget';
import { isHostAway, refusal } from '../work/failures';
import { FILES_AT_ONCE } from '../work/job';
import { Lanes } from '../work/lanes';
import { isRemnant, SMALL_FILE_BYTES, withFile } from '../work/pieces';
import { listWhole } from '../work/whole-listing';
import type { Journal } from './journal';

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
    const isAsLeft = ({ name, stat }: Entry) =>
      steps.named(name).some(({ is }) => is && isUnchanged(this.#journal.asOfNow(is, stat), stat));
    const removeIfOurs = async (entry: Entry) => {
      const { name, stat } = entry;
      const copy = { folder, name, seen: stat };
      if (!isAsLeft(entry) && !(await this.#addsNothing(copy, childOf(origin.source, name)))) return;
      if (stat.type === 'directory') {
        const below = { source: childOf(origin.source, name), target: childOf(origin.target, name) };
        await (await folder.enter(name, stat)).during((entered) => this.empty(entered, below));
      }
      await folder.remove(name, stat).catch(ignoring('ENOENT', 'ESTALE', 'ENOTEMPTY'));
    };
    const isFolder = ({ stat }: Entry) => stat.type === 'directory';
    await new Lanes(FILES_AT_ONCE).each(
      entries.filter((entry) => !isFolder(entry)),
      removeIfOurs,
    );
    for (const entry of entries.filter(isFolder)) await removeIfOurs(entry);
  }

  /** For an entry that was still being made, or whose step a power cut has taken. */
  async #addsNothing(copy: Sighting<FileInfo>, source: Location): Promise<boolean> {
    const { name, seen } = copy;
    const compare = async (folder: Folder) => {
      if ((await folder.look(name))?.type !== seen.type) return false;
      if (seen.type === 'directory') return true;
      if (seen.type !== 'file' || seen.sizeBytes > SMALL_FILE_BYTES) return false;
      return isRemnant(await readStart({ folder, name }, seen.sizeBytes), await readStart(copy, seen.sizeBytes));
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
    'It is what is left of a copy that was cut short, and holds something that its source does not. Somebody may have worked in it.';
  return refusal('ENOTEMPTY', 'clear away', locationOfSlot(slot), cause, 'Take what you need, and delete it.');
}

/** Afterwards nothing has the temporary name. The journal's user hears of a folder that is kept. */
export async function clearTemporaryFolder(journal: Journal, resolve: Resolve, temporary: Sighting): Promise<void> {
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
    const kept = { folder: parent, name: `rescued${name}` };
    await parent.publish(name, kept.name);
    journal.tell(rescued(kept));
  }
}
