// Where an entry goes when its name is taken. Nothing is replaced that was not seen and decided on: every other
// name is claimed by a call that fails if something got there first.
import { hasCode, type FsError } from '../../base/errors';
import { asBefore, type Recalled } from './as-before';
import { toMicroseconds } from '../../base/file-times';
import { isSameFile, isSameName, isUnchanged } from '../../base/identity';
import { objectionTo } from '../../base/name-limits';
import { NS_PER_MS } from '../../base/units';
import { formatSlot, locationOfSlot, type Sighting, type Slot } from '../../volumes/folder';
import { isSameByAttributes, sideOf } from '../../volumes/same-place';
import { baseName, isPlainName, sameLocation } from '../../volumes/location';
import type { FileInfo } from '../../volumes/volume';
import type { ConflictChoice, ConflictSide } from '../types';
import { missing, refusal } from '../work/failures';
import { freeNameIn } from '../work/names';
import { earlierStepOf, takeUpEarlierWork } from './earlier-run';
import { isLinkToSource, isLinkToTarget } from './link-meaning';
import type { Destination, Pair, Transfer } from './transfer';
import { objectionToTarget, underNewName } from './unfit-names/arrival';

const MAX_CLAIMS = 100;

type Seen = Sighting<FileInfo>;

interface Conflict {
  source: Seen;
  target: Seen;
  /** The target came, or changed, after the name had been decided. No policy was meant for it. */
  isSurprise: boolean;
  /** For a redo: what was chosen the first time. */
  recalled?: Recalled | undefined;
}

interface Verdict {
  choice: ConflictChoice;
  name?: string | undefined;
  goesTo?: 'trash' | 'nowhere';
}

const describe = (side: Seen): ConflictSide => ({
  location: locationOfSlot(side),
  type: side.seen.type,
  sizeBytes: side.seen.sizeBytes,
  mtimeMs: Number(side.seen.mtimeNs / NS_PER_MS),
});

/** Whether another entry of this same job has the name. Two folders that were sent to one name do merge. */
function isClash({ journal }: Transfer, pair: Pair, { source, target }: Conflict): boolean {
  const rivals = pair.steps.named(target.name).filter((step) => {
    if (sameLocation(step.source, locationOfSlot(source))) return false;
    const hasTheName = isSameName(baseName(step.target.path), target.name, 'any-host');
    return hasTheName && step.is !== undefined && isSameFile(step.is, target.seen);
  });
  if (rivals.length > 0)
    return source.seen.type !== 'directory' || rivals.some((step) => step.askedName !== target.name);
  // Where steps may be missing, whatever lies in a folder of our own making is taken for ours.
  return pair.parent !== 'named' && pair.parent !== 'merged' && !journal.knowsAllSteps && !earlierStepOf(pair);
}

function whyNotReplace(transfer: Transfer, pair: Pair, conflict: Conflict): FsError | undefined {
  const { kind } = transfer.request;
  const { source, target } = conflict;
  const [from, to] = [locationOfSlot(source), formatSlot(target)];
  if (isClash(transfer, pair, conflict)) {
    transfer.hasClashed = true;
    const cause = `Another entry of this ${kind} goes to ${to}, or to a name that counts as the same there.`;
    return refusal('EEXIST', kind, from, cause, 'Keep both, or rename one of them.');
  }
  const isFolder = target.seen.type === 'directory';
  if ((source.seen.type === 'directory') === isFolder) return undefined;
  const cause = `${to} exists and ${isFolder ? 'is' : 'is not'} a folder.`;
  return refusal(isFolder ? 'EISDIR' : 'ENOTDIR', kind, from, cause, 'Keep both, or remove it first.');
}

async function whyNotFree({ folder, name }: Slot): Promise<string | undefined> {
  if (!isPlainName(name)) return 'A name cannot be empty, “.” or “..”, or hold a slash.';
  const objection = objectionTo(name, folder.capabilities.naming);
  return objection?.cause ?? ((await folder.look(name)) && 'Something with that name is there already.');
}

/** `offered` are the choices besides those that leave the target alone. */
async function askUser({ job, replaced }: Transfer, conflict: Conflict, offered: ConflictChoice[]): Promise<Verdict> {
  const { source, target, isSurprise, recalled } = conflict;
  const keepsReplaced = offered.includes('overwrite') && (await replaced.canKeep(target));
  const goesTo = keepsReplaced ? 'trash' : 'nowhere';
  const again = recalled && isUnchanged(recalled.about, target.seen) ? recalled.choice : undefined;
  if (again && offered.includes(again) && (again === 'merge' || keepsReplaced)) return { choice: again, goesTo };
  const sides = { source: describe(source), target: describe(target) };
  const choices: ConflictChoice[] = [...offered, 'rename', 'use-name', 'skip'];
  const vet = (name: string) => whyNotFree({ ...target, name });
  for (;;) {
    const question = { kind: 'conflict', ...sides, keepsReplaced, choices } as const;
    const { choice, name = '' } = await job.askForName(question, vet, { anew: isSurprise });
    if (choice !== 'use-name' || !(await vet(name))) return { choice, name, goesTo };
  }
}

async function choose(transfer: Transfer, pair: Pair, conflict: Conflict): Promise<Verdict> {
  const { job, request } = transfer;
  const { kind, onConflict } = request;
  const { source, target, isSurprise } = conflict;
  const obstacle = whyNotReplace(transfer, pair, conflict);
  const mayMerge = !obstacle && source.seen.type === 'directory';
  if (mayMerge && pair.parent !== 'named') return { choice: 'merge' };
  if (onConflict === 'ask' && job.isInteractive)
    return askUser(transfer, conflict, obstacle ? [] : mayMerge ? ['merge'] : ['overwrite', 'newer']);
  const mustFail = onConflict === 'fail' || onConflict === 'ask';
  if (mayMerge && !(mustFail && kind === 'move')) return { choice: 'merge' };
  // Between two folders the policy is meant for their entries, so a clash must not pass for a skip that was asked for.
  const areFolders = source.seen.type === 'directory' && target.seen.type === 'directory';
  if (onConflict === 'rename' || (onConflict === 'skip' && !areFolders)) return { choice: onConflict };
  if (obstacle) throw obstacle;
  if (!mustFail && !isSurprise) return { choice: onConflict };
  const [cause, remedy] = mustFail
    ? [`${formatSlot(target)} already exists.`, 'Choose another name, or say what to do on a conflict.']
    : [
        `${formatSlot(target)} was written while this ${kind} was under way.`,
        'It was kept. Look at it, and try again.',
      ];
  throw refusal('EEXIST', kind, locationOfSlot(source), cause, remedy);
}

/** A marker is spared where the answer could change only the words of a refusal. */
function isOntoItself({ request, samePlace }: Transfer, { source, target }: Conflict): boolean | Promise<boolean> {
  if (formatSlot(source) === formatSlot(target)) return true;
  const leavesAllAlone = request.kind === 'copy' && (request.onConflict === 'fail' || request.onConflict === 'skip');
  return leavesAllAlone
    ? isSameByAttributes(sideOf(source), sideOf(target)) === true
    : samePlace.areOneFile(source, target);
}

function sameFile({ request }: Transfer, { source, target }: Conflict): FsError {
  const cause = `It and ${formatSlot(target)} are the same file.`;
  return refusal('EINVAL', request.kind, locationOfSlot(source), cause, 'Choose another place.');
}

/** Undefined if the entry is skipped. */
async function decide(
  transfer: Transfer,
  pair: Pair,
  how: Pick<Conflict, 'isSurprise' | 'recalled'>,
): Promise<Destination | undefined> {
  const { job, request } = transfer;
  const slot = pair.target;
  const existing = await slot.folder.look(slot.name);
  if (!existing) return { action: 'create', slot };
  const source = await pair.source.folder.look(pair.source.name);
  if (source?.type !== pair.entry.type) throw missing(request.kind, locationOfSlot(pair.source));
  const conflict = { source: { ...pair.source, seen: source }, target: { ...slot, seen: existing }, ...how };
  const keepBoth = async (): Promise<Destination> => ({
    action: 'create',
    slot: { ...slot, name: await freeNameIn(slot.folder, slot.name, source.type) },
  });

  if (await isOntoItself(transfer, conflict)) {
    const isDuplicate = formatSlot(pair.source) === formatSlot(slot) && ['ask', 'rename'].includes(request.onConflict);
    if (isDuplicate && !pair.moves) return keepBoth();
    throw sameFile(transfer, conflict);
  }

  if (await transfer.leftOut.skipsFor(pair.source, conflict.target, pair.pathFromTop)) return undefined;
  const { choice, name = '', goesTo } = await choose(transfer, pair, conflict);
  if (choice === 'use-name') return { action: 'create', slot: { ...slot, name } };
  if (choice === 'rename') return keepBoth();
  if (choice === 'merge') return { action: 'merge', slot, existing, source };
  const isNewer = toMicroseconds(source.mtimeNs) > toMicroseconds(existing.mtimeNs);
  if (choice === 'overwrite' || (choice === 'newer' && isNewer)) {
    if (await isLinkToSource(transfer, conflict.source, conflict.target)) throw sameFile(transfer, conflict);
    return { action: 'replace', slot, existing, source, goesTo };
  }
  const cause = `${formatSlot(slot)} already exists${choice === 'newer' ? ' and is not older' : ''}.`;
  job.tally.skip(refusal('EEXIST', request.kind, locationOfSlot(pair.source), cause, 'It was left as it is.'));
  return undefined;
}

type Put = (destination: Destination) => Promise<boolean>;

/** Nothing else of this job may change what a link means between judging it and putting it there. */
function putIfSensible(transfer: Transfer, pair: Pair, destination: Destination, put: Put): Promise<boolean> {
  if (destination.action !== 'replace' || pair.entry.type !== 'symlink') return put(destination);
  const source = { ...pair.source, seen: destination.source };
  const target = { ...destination.slot, seen: destination.existing };
  return transfer.linkReplacements.run(async () => {
    if (await isLinkToTarget(transfer, source, target)) throw sameFile(transfer, { source, target, isSurprise: false });
    return put(destination);
  });
}

/**
 * Decides where the entry goes and has `put` put it there; again, if `put` finds the name taken meanwhile.
 * Undefined if the entry was skipped, here or by `put` giving false.
 */
export async function claim(transfer: Transfer, pair: Pair, put: Put): Promise<Destination | undefined> {
  if (pair.planned) return pair.planned.claim((destination) => putIfSensible(transfer, pair, destination, put));
  const objection = objectionToTarget(pair);
  const choosePlace = async (isSurprise: boolean): Promise<Destination | undefined> => {
    const recalled = transfer.redone && !isSurprise ? await asBefore(transfer, pair) : undefined;
    if (recalled === 'left-out') return undefined;
    if (recalled && 'action' in recalled) return recalled;
    if (objection) return underNewName(transfer, pair, objection, isSurprise);
    return pair.parent === 'made' && !isSurprise
      ? { action: 'create', slot: pair.target }
      : decide(transfer, pair, { isSurprise, recalled });
  };
  // Only its step tells where an entry went under a new name.
  const mayBeBegun = pair.parent !== 'made' && (!objection || earlierStepOf(pair) !== undefined);
  let destination = (mayBeBegun ? await takeUpEarlierWork(transfer, pair) : undefined) ?? (await choosePlace(false));
  for (let claims = 1; destination; claims++) {
    try {
      if (!(await putIfSensible(transfer, pair, destination, put))) return undefined;
      if (objection) transfer.job.tally.rename(locationOfSlot(pair.source), destination.slot.name);
      return destination;
    } catch (error) {
      if (!hasCode(error, 'EEXIST') || claims === MAX_CLAIMS) throw error;
    }
    destination = await choosePlace(true);
  }
  return undefined;
}
