// Filling a new folder of a share under a temporary name. One rename then publishes all that is in it, and until then
// nobody else knows the way in. That spares each file its own rename, and each change the lookups of the folders above.
//
// It is all or nothing, and reports no entry's failure: what it has not copied is then copied entry by entry, which does.
// Each entry's step is written as soon as it is made, under the name that it will have. So whoever has to clear the
// folder away can tell our entries from what somebody else has saved there.
import { FsError } from '../../base/errors';
import { nameKey } from '../../base/identity';
import { objectionTo } from '../../base/name-limits';
import { MiB } from '../../base/units';
import { formatSlot, locationOfSlot, type Folder, type Slot } from '../../volumes/folder';
import { childOf, type Location } from '../../volumes/location';
import type { FileInfo } from '../../volumes/volume';
import { takenBack, type Step } from '../journal/step';
import { clearTemporaryFolder } from '../journal/temporary-folders';
import { eachEntry } from '../plan/plan';
import type { PlanEntry, PlanFolder } from '../plan/plan-entries';
import { handles } from '../work/budget';
import { HALTED, isHostAway } from '../work/failures';
import { SMALL_FILE_BYTES } from '../work/pieces';
import { Meter } from '../work/tally';
import { keepFolderAttributes, modeToKeep, OWNER_ALL } from './attributes';
import { stage } from './stage';
import { stepOfCreation } from './steps';
import type { Pair, Transfer } from './transfer';

/** With fewer it would save next to nothing, and the rename of a folder holds up all other calls. */
const MIN_ENTRIES = 12;
/** These bound what an interruption throws away, and how long the folder stays out of sight. */
const MAX_ENTRIES = 2048;
const MAX_BYTES = 32 * MiB;
/** Well within what hosts take. A path that only its temporary name keeps short enough must fail as usual. */
const MAX_PATH_BYTES = 2048;

/** Those of a folder's entries that can raise no question, fit the bounds, and can be removed again. */
function plainEntries(transfer: Transfer, pair: Pair, { entries }: PlanFolder, pathBytes: number) {
  const chosen = new Map<string, PlanEntry>();
  let [count, sizeBytes] = [0, 0];
  const isPlain = (entry: PlanEntry): boolean => {
    const { name, type, folder } = entry;
    const bytes = pathBytes + 1 + Buffer.byteLength(name);
    if (bytes > MAX_PATH_BYTES || objectionTo(name, 'posix')) return false;
    if (!folder) return type === 'file' && entry.sizeBytes < SMALL_FILE_BYTES;
    if (folder.failure || folder.problems.length > 0) return false;
    if ((modeToKeep(transfer, pair, folder.info) & OWNER_ALL) !== OWNER_ALL) return false;
    return plainEntries(transfer, pair, folder, bytes).count === folder.entryCount;
  };
  for (const some of [entries.leaves(), entries.subfolders]) {
    for (const entry of some) {
      const [key, weight] = [nameKey(entry.name, 'any-host'), 1 + (entry.folder?.entryCount ?? 0)];
      if (count + weight > MAX_ENTRIES || sizeBytes + entry.sizeBytes > MAX_BYTES) continue;
      if (chosen.has(key) || !isPlain(entry)) continue;
      chosen.set(key, entry);
      count += weight;
      sizeBytes += entry.sizeBytes;
    }
  }
  return { names: new Set([...chosen.values()].map(({ name }) => name)), count };
}

export class StagedTree {
  readonly #transfer: Transfer;
  readonly #pair: Pair;
  readonly #target: Slot;
  readonly #meters: Meter[] = [];
  readonly #steps: Step[] = [];
  #hasFailed = false;

  private constructor(
    transfer: Transfer,
    pair: Pair,
    target: Slot,
    /** Of the entries that it takes, each with all that is below it. */
    readonly names: ReadonlySet<string>,
  ) {
    this.#transfer = transfer;
    this.#pair = pair;
    this.#target = target;
  }

  /**
   * For the folder of `pair`, which is to be made as `target`. A move and a sync see to each file by itself, and a Windows host
   * renames no folder while a scanner has something in it open.
   */
  static ifWorthwhile(transfer: Transfer, pair: Pair, planned: PlanFolder, target: Slot): StagedTree | undefined {
    const { remote, naming } = target.folder.capabilities;
    if (!transfer.stagesTrees || pair.moves || pair.planned || !remote || naming !== 'posix') return undefined;
    if (planned.entryCount < MIN_ENTRIES) return undefined;
    const { names, count } = plainEntries(transfer, pair, planned, Buffer.byteLength(locationOfSlot(target).path));
    return count < MIN_ENTRIES ? undefined : new StagedTree(transfer, pair, target, names);
  }

  /** Makes the folder with its entries in it. `writeStep` is for the folder's own. Undefined if nothing was made. */
  async make(from: Folder, planned: PlanFolder, writeStep: (made: FileInfo) => Promise<Step>) {
    const { job, journal } = this.#transfer;
    const { folder: parent, name } = this.#target;
    const temporaryName = await journal.newTemporaryName();
    let made: FileInfo | undefined;
    let ownStep: Step | undefined;
    let isFilled = false;
    try {
      made = await this.#mkdir({ folder: parent, name: temporaryName }, planned);
      ownStep = await writeStep(made);
      await journal.steps.flush();
      const staged = await parent.enterTemporary(temporaryName, made);
      await staged.during(() => this.#fill(from, planned, staged, locationOfSlot(this.#target), this.names));
      await job.waitOutPause();
      isFilled = true;
      await parent.publish(temporaryName, name);
    } catch (error) {
      this.#takeBackProgress();
      this.#transfer.stagesTrees = false;
      const isDiscarded = await this.#discard(temporaryName, made, error);
      // The rename may have been carried out. The next run can tell, from the steps.
      if (isFilled && !isDiscarded) throw this.#blamed(error);
      // Or an undo would take whatever gets these names later for this job's work.
      for (const step of ownStep ? [ownStep, ...this.#steps] : []) journal.steps.add(takenBack(step));
      if (error === HALTED) throw error;
      if (isHostAway(error)) throw this.#blamed(error);
      return undefined;
    }
    for (const { was } of this.#steps) job.tally.succeed(was.type, was.type === 'file' ? was.sizeBytes : 0);
    return made;
  }

  #mkdir({ folder, name }: Slot, { info }: PlanFolder): Promise<FileInfo> {
    return handles.run(1, () => folder.mkdir(name, modeToKeep(this.#transfer, this.#pair, info) | OWNER_ALL));
  }

  /** `at` is where `into` will be. */
  async #fill(from: Folder, { entries }: PlanFolder, into: Folder, at: Location, only?: ReadonlySet<string>) {
    await eachEntry(this.#transfer.job, { entries, problems: [] }, async (entry) => {
      const { name, folder } = entry;
      if (only?.has(name) === false) return true;
      const pair = { ...this.#pair, entry, source: { folder: from, name }, target: { folder: into, name } };
      try {
        await (folder ? this.#copyFolder(pair, folder, childOf(at, name)) : this.#copyFile(pair, childOf(at, name)));
        return true;
      } catch (error) {
        this.#hasFailed = true;
        throw error;
      }
    });
  }

  #copyFile(pair: Pair, at: Location): Promise<void> {
    const { job } = this.#transfer;
    return job.files.run(1, async () => {
      if (job.isHalted) await job.waitOutPause();
      if (this.#hasFailed) return;
      job.tally.current = pair.source;
      const meter = new Meter(job.tally, pair.entry.sizeBytes);
      this.#meters.push(meter);
      const { original, version, mode } = await stage(this.#transfer, pair, pair.target, meter, false);
      meter.jumpTo(Infinity);
      this.#note(stepOfCreation(pair.source, at, { by: 'copying', source: original, is: version, targetMode: mode }));
    });
  }

  async #copyFolder(pair: Pair, planned: PlanFolder, at: Location): Promise<void> {
    const [{ source, target }, { info }] = [pair, planned];
    await this.#transfer.job.waitOutPause();
    if (this.#hasFailed) return;
    const from = await source.folder.enter(source.name, info);
    await from.during(async () => {
      const made = await this.#mkdir(target, planned);
      this.#note(stepOfCreation(source, at, { by: 'copying', source: info, is: made }));
      const into = await target.folder.enter(target.name, made);
      await into.during(async () => {
        await this.#fill(from, planned, into, at);
        await keepFolderAttributes(this.#transfer, pair, into, info, info.mtimeNs);
      });
    });
  }

  /** The user has never heard of the temporary name. */
  #blamed(error: unknown): unknown {
    return error instanceof FsError ? error.with({ operation: 'write', path: formatSlot(this.#target) }) : error;
  }

  #note(step: Step): void {
    this.#transfer.journal.steps.add(step);
    this.#steps.push(step);
    this.#transfer.job.tally.doneEntries++;
  }

  #takeBackProgress(): void {
    for (const meter of this.#meters) meter.jumpTo(0);
    this.#transfer.job.tally.doneEntries -= this.#steps.length;
  }

  /** What it cannot remove is left to a sweep. */
  async #discard(name: string, seen: FileInfo | undefined, cause: unknown): Promise<boolean> {
    const { job, journal } = this.#transfer;
    const mayTry = seen && job.stopped !== 'closed' && !isHostAway(cause);
    const clearing = mayTry && clearTemporaryFolder(journal, job.resolve, { folder: this.#target.folder, name, seen });
    const isGone = clearing ? await clearing.then(() => true).catch(() => false) : false;
    journal.hasLitter ||= !isGone;
    return isGone;
  }
}
