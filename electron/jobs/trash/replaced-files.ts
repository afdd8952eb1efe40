// The trash as the keeper of what a transfer replaces. transfer/replace.ts gives the order of the steps.
import { FsError, hasCode, ignoring, type Errno } from '../../base/errors';
import { isSameFile, isSameName, isUnchanged, withoutCtime, type Version } from '../../base/identity';
import { formatSlot, locationOfSlot, type Sighting, type Slot } from '../../volumes/folder';
import { formatLocation, nameOf, parentOf, sameLocation, type Location } from '../../volumes/location';
import { locationOf, lstatIfPresent } from '../../volumes/volume';
import { takenBack, type Step } from '../journal/step';
import type { StepLog } from '../journal/step-log';
import type { ReplacedFiles } from '../transfer/transfer';
import type { Job } from '../work/job';
import { Spellings } from '../work/spellings';
import type { Trash } from './trash';
import type { TrashCan } from './trash-can';

/** Trying again would not help. */
const NO_TRASH: Errno[] = ['ENOTSUP', 'EINVAL', 'EACCES', 'EPERM', 'EROFS', 'ENOTDIR', 'EEXIST', 'ENAMETOOLONG'];

/** Has the conflict decided anew. */
const surprise = (slot: Slot): FsError => new FsError('EEXIST', { operation: 'replace', path: formatSlot(slot) });

/** A restart may give the disks other device numbers. */
const onDeviceOf = (now: Version, before: Version): Version =>
  before.hostId && now.hostId ? { ...before, hostId: { ...before.hostId, device: now.hostId.device } } : before;

export class ReplacedInTrash implements ReplacedFiles {
  readonly #trash: Trash;
  readonly #job: Pick<Job, 'resolve' | 'named'>;
  /** By folder. */
  readonly #cans = new Map<string, TrashCan | undefined>();
  readonly #spellings = new Spellings();

  constructor(trash: Trash, job: Pick<Job, 'resolve' | 'named'>) {
    this.#trash = trash;
    this.#job = job;
  }

  async canKeep(slot: Slot): Promise<boolean> {
    return (await this.#canFor(slot)) !== undefined;
  }

  async reserve(slot: Slot): Promise<Location> {
    const can = await this.#canFor(slot);
    const place = await this.#job.resolve(locationOfSlot({ ...slot, name: await this.#spellings.of(slot) }));
    const stored = await can
      ?.make()
      .then(() => can.reserve(place))
      .catch(ignoring(...NO_TRASH));
    if (!stored) throw this.#doWithout(slot);
    return locationOf(stored);
  }

  take(old: Sighting, at: Location): Promise<void> {
    return this.#job.named.withReal(at, async (stored) => {
      const found = await old.folder.look(old.name);
      if (!found || !isUnchanged(old.seen, found)) throw surprise(old);
      await old.folder.renameIfUnchanged(old.name, old.seen, stored).catch((error: unknown) => {
        if (hasCode(error, 'EXDEV')) throw this.#doWithout(old);
        throw hasCode(error, 'ENOENT', 'ESTALE') ? surprise(old) : error;
      });
      // Whatever was written just before the rename shows now, and can still go back.
      const taken = await stored.folder.look(stored.name);
      if (taken && !isUnchanged(withoutCtime(found), taken)) throw surprise(old);
    });
  }

  async bringBack(step: Step, slot: Slot): Promise<void> {
    if (!step.kept) return;
    const { named, resolve } = this.#job;
    const old = await this.#stored(step);
    if (old) {
      const home = { ...slot, name: old.name };
      await named.withReal(step.kept.at, ({ folder, name }) => folder.rename(name, old.found, home));
    }
    const stored = await resolve(step.kept.at);
    await (await this.#trash.canHolding(stored)).forget(stored);
  }

  async mend(steps: StepLog): Promise<void> {
    for (const folderSteps of steps.byFolder('outermost-first')) {
      for (const step of folderSteps) {
        if (!step.kept || step.isComplete) continue;
        const mendAt = async (slot: Slot): Promise<void> => {
          if (!sameLocation(locationOfSlot(slot), step.target)) return;
          const isTaken = (await this.#stored(step)) !== undefined;
          if (isTaken && (await slot.folder.look(slot.name))) return steps.add({ ...step, isComplete: true });
          await this.bringBack(step, slot);
          steps.add(takenBack(step));
        };
        // Where its folder has gone, it stays in the trash.
        await this.#job.named
          .with(step.target, mendAt)
          .catch(ignoring('ENOENT', 'ENOTDIR', 'ELOOP', 'ESTALE', 'EEXIST'));
      }
    }
  }

  /** Where the file is that a step has replaced. `found` is what has the step's name now. */
  async whereIsOld(step: Step, found: Version | undefined): Promise<'trash' | 'in-place' | 'gone'> {
    const isOld = (now: Version | undefined, compare: typeof isSameFile) =>
      step.kept && now && compare(onDeviceOf(now, step.kept.was), now);
    if (isOld((await this.#stored(step))?.found, isSameFile)) return 'trash';
    return isOld(found, isUnchanged) ? 'in-place' : 'gone';
  }

  /** With the name as it spelt it. The trash may have been emptied since, and its place given to something else. */
  async #stored({ kept, target }: Step): Promise<{ found: Version; name: string } | undefined> {
    const stored = kept && (await this.#job.resolve(kept.at));
    const found = stored && (await lstatIfPresent(stored));
    if (!found) return undefined;
    const { original } = await this.#trash.describe(stored);
    const name = nameOf(original);
    const isOurs = sameLocation(parentOf(original), parentOf(target)) && isSameName(name, nameOf(target), 'any-host');
    return isOurs ? { found, name } : undefined;
  }

  async #canFor(slot: Slot): Promise<TrashCan | undefined> {
    const key = formatLocation(slot.folder.location);
    if (!this.#cans.has(key)) {
      const place = await this.#job.resolve(locationOfSlot(slot));
      this.#cans.set(key, await this.#trash.canAround(place).catch(ignoring(...NO_TRASH)));
    }
    return this.#cans.get(key);
  }

  /** The user agreed to a replacement that can be undone, and must be asked again. */
  #doWithout(slot: Slot): FsError {
    this.#cans.set(formatLocation(slot.folder.location), undefined);
    return surprise(slot);
  }
}
