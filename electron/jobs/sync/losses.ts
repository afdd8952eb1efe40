// What a sync does away with that the user may not expect, and how they come to hear of it.
import { locationOfSlot, type Slot } from '../../volumes/folder';
import type { Node } from '../compare/comparison';
import type { Side } from '../compare/types';
import { refusal } from '../work/failures';
import { MAX_LISTED_PROBLEMS } from '../work/limits';
import type { Work } from './work';

/** Whether the entry goes to the trash. It throws rather than break a promise that it would. */
export async function goesToTrash({ transfer, trashPromisedOn }: Work, side: Side, slot: Slot): Promise<boolean> {
  if (await transfer.replaced.canKeep(slot)) return true;
  if (!trashPromisedOn.includes(side)) return false;
  const cause = 'The trash cannot take it after all, so it was left as it is.';
  throw refusal('ENOTSUP', 'trash', locationOfSlot(slot), cause, 'Delete it for good, and synchronise again.');
}

export function noteGoneForGood(work: Work, slot: Slot): void {
  work.goneForGood ??= { first: locationOfSlot(slot), count: 0 };
  work.goneForGood.count++;
}

/** Once for the whole run. Whoever has seen the plan has been asked. */
export function warnOfGoneForGood({ transfer, goneForGood, isByRules }: Work): void {
  if (!goneForGood || !isByRules) return;
  const { first, count } = goneForGood;
  const fate = count === 1 ? 'it is' : `${count.toLocaleString('en')} entries are`;
  const cause = `No trash could take what was removed or replaced, so ${fate} gone for good.`;
  transfer.job.tally.warn(refusal('ENOTSUP', 'trash', first, cause, 'A dry run shows what would go.'));
}

/** Why the target's version may be somebody's work. With nothing agreed, only its time and type can tell. */
function signOfEdit(node: Node, side: Side): string | undefined {
  const { difference, [side]: old } = node;
  if (old?.since === 'changed') return 'It had changed since the last sync';
  if (old?.since !== 'new' || old.info.type === 'directory') return undefined;
  if (difference?.kind === 'other-type') return 'It was of another type';
  return difference?.kind === `${side}-newer` ? 'It was newer' : undefined;
}

/** One way the source wins, but whoever has edited the target may not expect that. */
export async function warnOfReplacedEdit(work: Work, node: Node, side: Side, slot: Slot): Promise<void> {
  const { job, replaced } = work.transfer;
  const sign = work.isByRules ? signOfEdit(node, side) : undefined;
  if (!sign || job.tally.summary.warnings.length >= MAX_LISTED_PROBLEMS) return;
  const fate = (await replaced.canKeep(slot)) ? 'That version is in the trash.' : 'There is no trash to keep it in.';
  const cause = `${sign}, and the source has replaced it. ${fate}`;
  job.tally.warn(refusal('EEXIST', 'keep the edit of', locationOfSlot(slot), cause, 'A two-way sync keeps edits.'));
}
