// What a copy leaves out. It never enters the plan, so nothing opens it or lists what is in it.
import { Exclusions } from '../../base/exclusions';
import { FsError, stated } from '../../base/errors';
import { joinPath, parentPath } from '../../base/paths';
import { formatSlot, locationOfSlot, type Sighting, type Slot } from '../../volumes/folder';
import type { Entry, FileInfo } from '../../volumes/volume';
import type { TransferRequest } from '../types';
import { refusal } from '../work/failures';
import type { Job } from '../work/job';
import { Spellings } from '../work/spellings';

/** A copy makes a folder of a junction. */
const isFolder = ({ type, isJunction }: FileInfo): boolean => type === 'directory' || isJunction === true;

export class LeftOut {
  readonly #job: Job;
  readonly #exclusions: Exclusions;
  readonly #spellings = new Spellings();

  constructor(job: Job, { kind, exclude }: TransferRequest) {
    this.#job = job;
    this.#exclusions = new Exclusions(exclude);
    if (kind === 'copy' || this.#exclusions.isEmpty) return;
    const reason = stated('A move takes a folder whole.', 'Copy it instead.');
    throw new FsError('EINVAL', { operation: 'leave anything out of a move', reason });
  }

  /** Says whether the entry is left out, and counts it if so. */
  drops(pathFromTop: string, stat: FileInfo): boolean {
    const isExcluded = this.#exclusions.excludes(pathFromTop, isFolder(stat));
    if (isExcluded) this.#job.tally.summary.excludedCount++;
    return isExcluded;
  }

  /** The entries of a folder that are to be copied. */
  sift(entries: Entry[], folderFromTop: string): Entry[] {
    if (this.#exclusions.isEmpty) return entries;
    return entries.filter(({ name, stat }) => !this.drops(joinPath(folderFromTop, name), stat));
  }

  /** Where `a.LOG` is another spelling of `a.log`, an entry that is copied may have the name of one that is left out. */
  async skipsFor(source: Slot, occupant: Sighting<FileInfo>, pathFromTop = '/'): Promise<boolean> {
    if (this.#exclusions.isEmpty || pathFromTop === '/') return false;
    const name = await this.#spellings.of(occupant);
    const path = joinPath(parentPath(pathFromTop), name);
    if (name === occupant.name || !this.#exclusions.excludes(path, isFolder(occupant.seen))) return false;
    const cause = `Its name counts as that of ${formatSlot({ ...occupant, name })}, which is left out.`;
    this.#job.tally.skip(refusal('EEXIST', 'copy', locationOfSlot(source), cause, 'It was left as it is.'));
    return true;
  }
}
