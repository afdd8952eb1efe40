// The mode and times that a copy gets.
import { hasCode } from '../../base/errors';
import { isUnchanged } from '../../base/identity';
import { locationOfSlot, type Slot } from '../../volumes/folder';
import type { FileInfo } from '../../volumes/volume';
import { refusal } from '../work/failures';
import type { Pair, Transfer } from './transfer';

/** FAT keeps times to two seconds. */
const COARSEST_TIME_NS = 2e9;
const OWNER_WRITE = 0o200;
const WITHOUT_SET_ID = 0o1777;

/** A copy keeps times to the microsecond, so anything finer must not count. */
export const toMicroseconds = (timeNs: bigint): bigint => timeNs / 1000n;

/** For an undo: what the entry had before it was moved, unless its mode has been changed since. */
export function modeBeforeMove({ reversal }: Transfer, { source }: Pair, now: FileInfo): number | undefined {
  const step = reversal?.(source);
  // A host without inode numbers makes its modes up, and not the same way in every answer.
  const compared = now.hostId ? 0o7777 : OWNER_WRITE;
  if (!step?.is || ((step.targetMode ?? now.hostMode) ^ now.hostMode) & compared) return undefined;
  return isUnchanged(step.is, now) ? step.sourceMode : step.sourceMode & WITHOUT_SET_ID;
}

/** Between shares the host's own mode is kept, elsewhere the one the user sees. No copy becomes set-id. */
export function modeToKeep(transfer: Transfer, pair: Pair, info: FileInfo): number {
  const areBothMapped = pair.source.folder.capabilities.mapsModes && pair.target.folder.capabilities.mapsModes;
  return modeBeforeMove(transfer, pair, info) ?? (areBothMapped ? info.hostMode : info.mode) & WITHOUT_SET_ID;
}

/** The bytes matter more: a volume that lets only the owner set times and modes does not fail the copy. */
export function forgivingAttributes({ job }: Transfer, error: unknown): undefined {
  if (!hasCode(error, 'EPERM', 'EACCES', 'ENOTSUP')) throw error;
  // A volume that refuses them refuses all of them, which is worth saying once.
  if (job.tally.summary.warnings.length === 0)
    job.tally.warn(error.with({ operation: 'keep times and modes, first for' }));
}

/** The host reports success even when it could not set a time. */
export function checkTimeKept(transfer: Transfer, target: Slot, wantedNs: bigint, actualNs: bigint): void {
  if (Math.abs(Number(actualNs - wantedNs)) <= COARSEST_TIME_NS) return;
  const [cause, remedy] = ['The disk did not take the time it was given.', 'The contents are whole.'];
  forgivingAttributes(transfer, refusal('ENOTSUP', 'set the times of', locationOfSlot(target), cause, remedy));
}
