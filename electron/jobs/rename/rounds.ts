// Giving entries the names that are wanted, in two rounds. In the first, each takes its name if no entry of the job has
// that, and otherwise gets out of the way under a waiting name. In the second, the rest take theirs.
//
// Within a round no entry goes for a name that another leaves. So its renames can be made in any order, and after a
// kill each entry is under one of the two names that were written down for it before the round.
import { hasCode, ignoring, toFsError, type FsError } from '../../base/errors';
import { nameKey } from '../../base/identity';
import { extensionOf, fitName } from '../../base/name-limits';
import { formatSlot, isFolderGone, type Folder } from '../../volumes/folder';
import { temporaryName } from '../../volumes/temporary-names';
import type { Renaming, RenamingEntry } from '../journal/renaming';
import { handles } from '../work/budget';
import { HALTED, isHostAway } from '../work/failures';
import type { Job } from '../work/job';
import { isWaitingName, locate } from './whereabouts';

export type Goals = Map<RenamingEntry, string>;

/** Taking two names for one that are not costs a rename. The opposite would cost the promise above. */
export const keyOf = (name: string): string => nameKey(name, 'any-host');

export class Rounds {
  /** Why an entry's rename was not made. */
  readonly obstacles = new Map<RenamingEntry, FsError | 'skipped'>();
  readonly #job: Job;
  readonly #folder: Folder;
  readonly #renaming: Renaming;
  /** An earlier run may have left renames unflushed, and the spare file with which it was flushing them. */
  #followsEarlierRun: boolean;
  #isFlushed: boolean;

  constructor(job: Job, folder: Folder, renaming: Renaming, followsEarlierRun: boolean) {
    this.#job = job;
    this.#folder = folder;
    this.#renaming = renaming;
    this.#followsEarlierRun = followsEarlierRun;
    this.#isFlushed = !followsEarlierRun;
  }

  /** `tidying` puts back what could not finish. That asks nothing, and is done for a cancelled job too. */
  async arrange(goals: Goals, purpose: 'asked' | 'tidying'): Promise<void> {
    const unsettled = () => [...goals].filter(([entry, goal]) => entry.name !== goal && !entry.isLost);
    const namesOf = (some: [RenamingEntry, string][]) => new Set(some.map(([{ name }]) => keyOf(name)));

    const all = unsettled();
    const [held, wanted] = [namesOf(all), new Set(all.map(([, goal]) => keyOf(goal)))];
    const indexes = new Map(this.#renaming.record.entries.map((entry, index) => [entry, index]));
    const first: Goals = new Map();
    for (const [entry, goal] of all) {
      if (!held.has(keyOf(goal))) first.set(entry, goal);
      else if (wanted.has(keyOf(entry.name))) first.set(entry, this.#waitingName(entry, indexes.get(entry) ?? 0));
    }
    await this.#play(first, goals, purpose);

    const rest = unsettled();
    const stillHeld = namesOf(rest);
    const mayGo = ([entry, goal]: [RenamingEntry, string]) =>
      !stillHeld.has(keyOf(goal)) && (first.get(entry) ?? entry.name) === entry.name;
    await this.#play(new Map(rest.filter(mayGo)), goals, purpose);
  }

  /** The record must never be ahead of the disk. A full disk has no room for the flush, and must not strand entries. */
  async flush(): Promise<void> {
    if (this.#isFlushed) return;
    const spareName = temporaryName(this.#renaming.tag);
    if (this.#followsEarlierRun) await this.#folder.discard(spareName);
    await handles.run(1, () => this.#folder.flushName('.', spareName)).catch(ignoring('ENOSPC', 'EDQUOT'));
    this.#followsEarlierRun = false;
    this.#isFlushed = true;
  }

  /** `a (renaming 3f9c01d2e4-7).txt`: in plain sight beside its old place, and nothing that any clean-up removes. */
  #waitingName({ oldName, seen }: RenamingEntry, index: number): string {
    const extension = seen.type === 'directory' ? '' : extensionOf(oldName);
    const ending = ` (renaming ${this.#renaming.tag}-${index + 1})${extension}`;
    return fitName(oldName.slice(0, oldName.length - extension.length), ending, this.#folder.capabilities.naming);
  }

  async #play(round: Goals, goals: Goals, purpose: 'asked' | 'tidying'): Promise<void> {
    if (round.size === 0) return;
    const job = this.#job;
    if (purpose === 'asked') await job.waitOutPause();
    await this.flush();
    for (const [entry, name] of round) entry.nextName = name;
    await this.#renaming.save();
    this.#isFlushed = false;

    const untried = new Set(round.keys());
    try {
      await job.lanes.each(round, async ([entry, name]) => {
        if (purpose === 'asked') await job.waitOutPause();
        untried.delete(entry);
        await this.#move(entry, name, purpose);
        if (purpose === 'asked' && entry.name === goals.get(entry)) job.tally.doneEntries++;
      });
    } finally {
      for (const entry of untried) entry.nextName = undefined;
    }
  }

  async #move(entry: RenamingEntry, name: string, purpose: 'asked' | 'tidying'): Promise<void> {
    const [job, folder] = [this.#job, this.#folder];
    const slot = (job.tally.current = { folder, name: entry.name });
    const rename = () => folder.rename(entry.name, entry.seen, { folder, name });
    let obstacle: FsError | 'skipped' = 'skipped';
    try {
      if (purpose === 'asked' ? await job.retryWhileBusy(slot, rename) : await rename().then(() => true))
        return void Object.assign(entry, { name, nextName: undefined });
    } catch (error) {
      if (isHostAway(error) || (hasCode(error, 'ESTALE') && isFolderGone(error))) throw error;
      obstacle = toFsError(error, { operation: 'rename', path: formatSlot(slot) });
    }
    // A call that failed may have been carried out all the same.
    await locate(folder, entry);
    if (obstacle === HALTED) throw HALTED;
    if (entry.name !== name && !this.obstacles.has(entry)) this.obstacles.set(entry, obstacle);
  }
}

/** What puts back each entry that is left waiting: it, and whoever has the name that it needs, get their `former` names. */
export function wayBack(former: Goals): Goals {
  const moved = [...former.keys()].filter((entry) => entry.name !== former.get(entry) && !entry.isLost);
  const holders = new Map<string, RenamingEntry[]>();
  for (const entry of moved) holders.set(keyOf(entry.name), [...(holders.get(keyOf(entry.name)) ?? []), entry]);
  const returning = new Set(moved.filter((entry) => isWaitingName(entry, entry.name)));
  const goals: Goals = new Map();
  // The loop also meets those that it adds.
  for (const entry of returning) {
    const name = former.get(entry) ?? entry.name;
    goals.set(entry, name);
    for (const holder of holders.get(keyOf(name)) ?? []) returning.add(holder);
  }
  return goals;
}
