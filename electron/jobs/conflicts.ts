// Where an entry goes when its name is taken. Nothing is replaced that was not seen and decided on: every other
// name is claimed by a call that fails if something got there first.
import { FsError, hasCode } from '../base/errors';
import { NS_PER_MS } from '../base/units';
import { formatPlace, locationOf } from '../volumes/volume';
import {
  changeBetween,
  foldName,
  freshly,
  isSameFile,
  lstatIfPresent,
  toMicroseconds,
  type Examined,
} from './identity';
import { refusal } from './job';
import { freePlaceBeside } from './names';
import { haveSameBytes, PIECE_BYTES } from './pieces';
import { isOntoItself } from './same-file';
import type { Destination, Pair, Transfer } from './transfer-types';
import type { ConflictChoice, ConflictSide } from './types';

const MAX_CLAIMS = 100;

/** For each target whose name some host would confuse with another's, one such other. */
export function findTwins(names: Iterable<string>): Map<string, string> {
  const firstByFolded = new Map<string, string>();
  const twins = new Map<string, string>();
  for (const name of names) {
    const folded = foldName(name);
    const first = firstByFolded.get(folded);
    if (first === undefined) firstByFolded.set(folded, name);
    else twins.set(name, first).set(first, name);
  }
  return twins;
}

const sideOf = (side: Examined): ConflictSide => ({
  location: locationOf(side),
  type: side.stat.type,
  sizeBytes: side.stat.sizeBytes,
  mtimeMs: Number(side.stat.mtimeNs / NS_PER_MS),
});

/** Whether the name is, or may be about to be, another entry of this same job. */
async function isClash({ parent, twinPath }: Pair, target: Examined): Promise<boolean> {
  if (twinPath === undefined) return parent === 'made';
  const twin = { volume: target.volume, path: twinPath };
  const stat = await lstatIfPresent(freshly(twin));
  return stat !== undefined && isSameFile({ ...twin, stat }, target);
}

async function hasArrived(transfer: Transfer, pair: Pair, source: Examined, target: Examined): Promise<boolean> {
  const { type, sizeBytes, mtimeNs } = source.stat;
  if (type !== target.stat.type) return false;
  if (type === 'symlink')
    return (await source.volume.readlink(source.path)) === (await target.volume.readlink(target.path));
  if (type !== 'file' || sizeBytes !== target.stat.sizeBytes) return false;
  if (toMicroseconds(mtimeNs) !== toMicroseconds(target.stat.mtimeNs)) return false;
  const needsProof = pair.moves || transfer.request.verify === true || !transfer.journal.isSameBoot;
  return (sizeBytes > PIECE_BYTES && !needsProof) || haveSameBytes(transfer.job, source, target);
}

function whyNotReplace(operation: string, source: Examined, target: Examined, clash: boolean): FsError | undefined {
  if (clash) {
    const cause = `Another entry of this ${operation} goes to ${formatPlace(target)}, or to a name that counts as the same there.`;
    return refusal('EEXIST', operation, source, cause, 'Keep both, or rename one of them.');
  }
  if ((source.stat.type === 'directory') === (target.stat.type === 'directory')) return undefined;
  const [code, what] =
    target.stat.type === 'directory' ? (['EISDIR', 'is'] as const) : (['ENOTDIR', 'is not'] as const);
  return refusal(
    code,
    operation,
    source,
    `${formatPlace(target)} exists and ${what} a folder.`,
    'Keep both, or remove it first.',
  );
}

async function choose(
  { job, request, continues }: Transfer,
  pair: Pair,
  source: Examined,
  target: Examined,
): Promise<ConflictChoice> {
  const { kind, onConflict } = request;
  const obstacle = whyNotReplace(kind, source, target, await isClash(pair, target));
  const mayMerge = !obstacle && source.stat.type === 'directory';
  const isSettled = pair.parent === 'merged' || pair.wasEntered === true || (continues && onConflict !== 'ask');
  if (mayMerge && isSettled) return 'merge';
  if (onConflict === 'ask' && job.isInteractive) {
    const others: ConflictChoice[] = obstacle ? [] : mayMerge ? ['merge'] : ['overwrite', 'newer'];
    return job.ask({
      kind: 'conflict',
      source: sideOf(source),
      target: sideOf(target),
      choices: [...others, 'rename', 'skip'],
    });
  }
  const mustFail = onConflict === 'fail' || onConflict === 'ask';
  if (mayMerge && !(mustFail && kind === 'move')) return 'merge';
  if (onConflict === 'skip' || onConflict === 'rename') return onConflict;
  if (obstacle) throw obstacle;
  if (mustFail)
    throw refusal(
      'EEXIST',
      kind,
      source,
      `${formatPlace(target)} already exists.`,
      'Choose another name, or say what to do on a conflict.',
    );
  return onConflict;
}

/** Undefined if the entry is skipped. */
async function decide(transfer: Transfer, pair: Pair): Promise<Destination | undefined> {
  const { job, request } = transfer;
  const place = pair.target;
  const existing = await lstatIfPresent(freshly(place));
  if (!existing) return { action: 'create', place };
  const source = { ...pair.source, stat: await pair.source.volume.fresh.lstat(pair.source.path) };
  const target = { ...place, stat: existing };
  const keepBoth = async (): Promise<Destination> => ({
    action: 'create',
    place: await freePlaceBeside(place, source.stat.type),
  });

  if (await isOntoItself(transfer, source, target)) {
    const isDuplicate = formatPlace(source) === formatPlace(target) && ['ask', 'rename'].includes(request.onConflict);
    if (isDuplicate && !pair.moves) return keepBoth();
    throw refusal(
      'EINVAL',
      request.kind,
      source,
      `It and ${formatPlace(target)} are the same file.`,
      'Choose another place.',
    );
  }
  if (transfer.continues && (await hasArrived(transfer, pair, source, target)))
    return { action: 'keep', place, existing };

  const choice = await choose(transfer, pair, source, target);
  if (choice === 'rename') return keepBoth();
  if (choice === 'merge') return { action: 'merge', place, existing };
  const isNewer = toMicroseconds(source.stat.mtimeNs) > toMicroseconds(existing.mtimeNs);
  if (choice === 'overwrite' || (choice === 'newer' && isNewer)) return { action: 'replace', place, existing };
  const cause = `${formatPlace(target)} already exists${choice === 'newer' ? ' and is not older' : ''}.`;
  job.tally.skip(refusal('EEXIST', request.kind, source, cause, 'It was left as it is.'));
  return undefined;
}

/** The last thing before replacing: a question or a long copy may lie between the decision and now. */
export async function checkStillAsDecided(destination: Destination): Promise<void> {
  if (destination.action !== 'replace') return;
  const { place, existing } = destination;
  const now = await lstatIfPresent(freshly(place));
  if (now && changeBetween(existing, now) === 'changed') {
    throw new FsError('EEXIST', { operation: 'replace', path: formatPlace(place) });
  }
}

/**
 * Decides where the entry goes and has `put` put it there; again, if `put` finds the name taken meanwhile.
 * Undefined if the entry was skipped, here or by `put` giving false.
 */
export async function claim(
  transfer: Transfer,
  pair: Pair,
  put: (destination: Destination) => Promise<boolean>,
): Promise<Destination | undefined> {
  const looksFree = pair.parent === 'made' || !(await lstatIfPresent(pair.target));
  let destination = looksFree ? { action: 'create' as const, place: pair.target } : await decide(transfer, pair);
  for (let claims = 1; destination; claims++) {
    try {
      return (await put(destination)) ? destination : undefined;
    } catch (error) {
      if (!hasCode(error, 'EEXIST') || claims === MAX_CLAIMS) throw error;
    }
    destination = await decide(transfer, pair);
  }
  return undefined;
}
