// An entry under a new name. It only ever takes a free one, whatever the job does about conflicts: nobody asked for
// that name, so nobody meant what has it to be replaced or merged with.
import { objectionTo, type Objection } from '../../../base/name-limits';
import { locationOfSlot } from '../../../volumes/folder';
import { refusal } from '../../work/failures';
import { firstAcceptableName } from '../../work/names';
import { Reservations } from '../../work/new-names';
import type { Destination, Pair, Transfer } from '../transfer';
import { errnoOf, settleNames } from './settle';

export const objectionToTarget = ({ target }: Pick<Pair, 'target'>): Objection | undefined =>
  objectionTo(target.name, target.folder.capabilities.naming);

/** Undefined if the entry is skipped. */
export async function underNewName(
  transfer: Transfer,
  pair: Pair,
  objection: Objection,
  isSurprise: boolean,
): Promise<Destination | undefined> {
  const { job, request } = transfer;
  const { folder, name: askedName } = pair.target;
  const { naming } = folder.capabilities;
  const { type } = pair.entry;
  const source = locationOfSlot(pair.source);
  // It is settled already, unless no plan held it: it may lie in what is copied in a link's stead.
  const ends = { source, into: folder.location, name: askedName, naming };
  await settleNames(transfer, [{ ...ends, type, objection, reserved: new Reservations(), within: undefined }]);
  const decided = job.newNames.of(source) ?? 'skip';
  if (decided === 'skip') {
    job.tally.skip(refusal(errnoOf(objection), request.kind, source, objection.cause, 'It was left out.'));
    return undefined;
  }
  const { reserved } = decided;
  if (pair.parent === 'made' && !isSurprise) return { action: 'create', slot: { folder, name: decided.name } };
  const isTaken = (one: string) => (one !== decided.name && reserved.has(one)) || folder.look(one);
  const name = await firstAcceptableName(decided.name, type, naming, isTaken);
  job.newNames.set(source, { name, reserved });
  return { action: 'create', slot: { folder, name } };
}
