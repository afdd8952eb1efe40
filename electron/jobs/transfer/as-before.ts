// Where a redo puts an entry without asking.
import { isUnchanged, type Version } from '../../base/identity';
import { locationOfSlot } from '../../volumes/folder';
import { baseName } from '../../volumes/location';
import { refusal } from '../work/failures';
import type { Destination, Pair, Transfer } from './transfer';

/** An answer that holds for one version of the target, and for no other. */
export interface Recalled {
  choice: 'merge' | 'overwrite';
  about: Version;
}

/** A place that is free, or the answer that was given about what has the name. Undefined if it must be decided anew. */
export async function asBefore(
  { job, request, redone }: Transfer,
  pair: Pair,
): Promise<Destination | Recalled | 'left-out' | undefined> {
  if (!redone || pair.parent === 'made') return undefined;
  const { source, target } = pair;
  const step = redone.stepBetween(source, target);
  if (!step) {
    if (pair.parent !== 'named' && !redone.hasMergedInto(target.folder.location)) return undefined;
    const cause = `It was not part of the ${request.kind} that was undone.`;
    job.tally.skip(refusal('EEXIST', request.kind, locationOfSlot(source), cause, 'It was left as it is.'));
    return 'left-out';
  }
  const seen = await source.folder.look(source.name);
  if (seen) redone.refuseStranger(request.kind, step, seen);
  const slot = { ...target, name: baseName(step.target.path) || '.' };
  const existing = await slot.folder.look(slot.name);
  if (!existing) return { action: 'create', slot };
  if (step.action === 'merge') return { choice: 'merge', about: existing };
  // Redoing an earlier job may have made it anew.
  const old = step.kept && { ...step.kept.was, hostId: undefined, btimeNs: undefined };
  return old && isUnchanged(old, existing) ? { choice: 'overwrite', about: existing } : undefined;
}
