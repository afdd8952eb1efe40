// One entry copied by the transfer engine, onto exactly what the plan saw.
import { hasCode } from '../../base/errors';
import { isSameFile, isUnchanged, withoutCtime, type Version } from '../../base/identity';
import { locationOfSlot, type Slot } from '../../volumes/folder';
import type { FileInfo } from '../../volumes/volume';
import { changeSince, stampOf } from '../compare/agreed/stamp';
import { isWithinTick } from '../compare/times';
import { onBoth, opposite, type Found, type Side } from '../compare/types';
import type { StepIndex } from '../journal/step-log';
import { toPlanEntry } from '../plan/plan-entries';
import { copyEntry } from '../transfer/copy-tree';
import { stepFrom } from '../transfer/steps';
import type { Destination, Pair, Planned } from '../transfer/transfer';
import { refusal } from '../work/failures';
import { goesToTrash, noteGoneForGood } from './losses';
import { changedSincePlan, slotOf, type Site, type Work } from './work';

type Sighted = Pick<Found, 'name' | 'info'>;

export interface Crossing {
  to: Side;
  source: Sighted;
  /** What has the name there, and is to be replaced. */
  old?: Sighted | undefined;
}

/** Notes that two versions hold the same, in place of whatever was agreed under these names. */
export function agree(work: Work, site: Site, versions: Record<Side, { name: string; version: Version }>): void {
  const stamps = onBoth((side) => stampOf(versions[side].name, versions[side].version, site.folders[side]));
  const isUnsure = [stamps.left, stamps.right].some(
    (one) => one.type === 'file' && isWithinTick(one, work.startedAtMs),
  );
  site.agreements.take(stamps.left.name, stamps.right.name);
  site.agreements.set({ ...stamps, isUnsure, folder: undefined });
}

/** The entry with the ctime that a rename has just given it, unless it has been changed as well. */
export async function afterRename({ folder, name }: Slot, renamed: Version): Promise<Version> {
  const found = await folder.look(name);
  return found && isUnchanged(withoutCtime(renamed), found) ? found : renamed;
}

async function destinationOf(work: Work, slot: Slot, { to, source, old }: Crossing): Promise<Destination> {
  if (!old) return { action: 'create', slot };
  const goesTo = (await goesToTrash(work, to, slot)) ? 'trash' : 'nowhere';
  return { action: 'replace', slot, existing: old.info, source: source.info, goesTo };
}

/** A replacement or removal that failed may have put the old file back, with a new ctime. That is no edit. */
export async function excuseOwnTouch(site: Site, side: Side, slot: Slot, old: FileInfo): Promise<void> {
  const agreement = site.agreements.find(side, slot.name);
  if (!agreement || changeSince(agreement[side], old) !== 'none') return;
  const now = await afterRename(slot, old).catch(() => old);
  agreement[side] = stampOf(slot.name, now, slot.folder);
}

async function nameTaken({ steps, source, target }: Pair, crossing: Crossing) {
  const found = crossing.old ? undefined : await target.folder.look(target.name);
  const twin = steps.named(target.name).find(({ is, askedName }) => {
    return askedName !== target.name && is !== undefined && found !== undefined && isSameFile(is, found);
  });
  if (!twin) return changedSincePlan(crossing.old ? 'replace' : 'make', target);
  const cause = `The other side takes its name for the same as “${twin.askedName}”.`;
  return refusal('EEXIST', 'copy', locationOfSlot(source), cause, 'Rename one of the two.');
}

/** Says whether all of it has arrived. Failures are recorded, not thrown. A folder needs a `fill`. */
export async function copyAcross(work: Work, site: Site, crossing: Crossing, fill?: Planned['fill']): Promise<boolean> {
  const { transfer, mustFlush } = work;
  const { to, source, old } = crossing;
  const target = slotOf(site, to, (old ?? source).name);
  const steps = site.steps[to] as StepIndex;

  const claim: Planned['claim'] = async (put) => {
    const destination = await destinationOf(work, target, crossing);
    try {
      if (!(await put(destination))) return undefined;
      if (destination.action === 'replace' && destination.goesTo === 'nowhere') noteGoneForGood(work, target);
      return destination;
    } catch (error) {
      const wentToTrash = destination.action === 'replace' && destination.goesTo === 'trash';
      if (hasCode(error, 'EEXIST')) {
        // The trash has turned out to be of no use.
        if (wentToTrash && !(await transfer.replaced.canKeep(target))) return claim(put);
        throw await nameTaken(pair, crossing);
      }
      if (hasCode(error, 'ENOENT')) throw changedSincePlan('copy', pair.source);
      if (old && !hasCode(error, 'ESTALE')) await excuseOwnTouch(site, to, target, old.info);
      throw error;
    }
  };
  const pair: Pair = {
    entry: toPlanEntry({ name: source.name, stat: source.info }),
    source: slotOf(site, opposite(to), source.name),
    target,
    moves: false,
    // The next run compares anew, so a step that only makes something need not be flushed.
    parent: old ? 'merged' : 'made',
    steps,
    planned: { claim, mustFlush, fill, replacedMode: old?.info.type === 'file' ? old.info.mode : undefined },
  };

  if (!(await steps.inTurn(target.name, () => copyEntry(transfer, pair)))) return false;
  if (fill) return true;
  site.given[to] = target.name;
  const step = stepFrom(pair.source, steps.named(target.name));
  if (!step?.is) return true;
  const copy = { name: target.name, version: await afterRename(target, step.is) };
  agree(
    work,
    site,
    onBoth((side) => (side === to ? copy : { name: source.name, version: step.was })),
  );
  return true;
}
