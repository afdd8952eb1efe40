// The mode and times that a copy gets.
import { hasCode } from '../../base/errors';
import { isUnchanged } from '../../base/identity';
import { currentUmask } from '../../base/umask';
import { realMode } from '../../vboxsf/attributes';
import { locationOfSlot, type Folder, type Slot } from '../../volumes/folder';
import type { FileInfo, ReadableFile } from '../../volumes/volume';
import { handles } from '../work/budget';
import { refusal } from '../work/failures';
import { isProgram } from './programs';
import type { Pair, Transfer } from './transfer';

/** FAT keeps times to two seconds. */
const COARSEST_TIME_NS = 2e9;
export const OWNER_ALL = 0o700;
const OWNER_WRITE = 0o200;
const SET_GROUP_ID = 0o2000;
const EXECUTE_BITS = 0o111;
const WITHOUT_SET_ID = 0o1777;

const umasks = new WeakMap<Transfer, number>();

/** For an undo: what the entry had before it was moved, unless its mode has been changed since. */
export function modeBeforeMove({ reversal }: Transfer, { source }: Pair, now: FileInfo): number | undefined {
  const step = reversal?.(source);
  const compared = source.folder.capabilities.makesModesUp && !now.kept ? OWNER_WRITE : 0o7777;
  if (!step?.is || ((step.targetMode ?? realMode(now)) ^ realMode(now)) & compared) return undefined;
  return isUnchanged(step.is, now) ? step.sourceMode : step.sourceMode & WITHOUT_SET_ID;
}

const areBothMapped = ({ source, target }: Pair): boolean =>
  source.folder.capabilities.mapsModes && target.folder.capabilities.mapsModes;

/** Whether the copy would store a mode that nobody has chosen. */
function isMadeUp(pair: Pair, { type, kept }: FileInfo): boolean {
  const { makesModesUp, chosenModes } = pair.source.folder.capabilities;
  const { capabilities, info } = pair.target.folder;
  const isStored = !capabilities.makesModesUp || info.kept !== undefined;
  const isChosen = kept?.mode !== undefined || (chosenModes[type] && (kept !== undefined || !areBothMapped(pair)));
  return makesModesUp && isStored && !isChosen;
}

/**
 * Between shares the real mode is kept, elsewhere the one the user sees. No copy becomes set-id.
 * A mode that was made up loses the umask, and a file also the execute bits unless it `runs`.
 */
export function modeToKeep(transfer: Transfer, pair: Pair, info: FileInfo, runs = false): number {
  const restored = modeBeforeMove(transfer, pair, info);
  const mode = restored ?? (areBothMapped(pair) ? realMode(info) : info.mode) & WITHOUT_SET_ID;
  if (restored !== undefined || !isMadeUp(pair, info)) return mode;
  const umask = umasks.get(transfer) ?? currentUmask();
  umasks.set(transfer, umask);
  return mode & ~umask & (info.type === 'directory' || runs ? ~0 : ~EXECUTE_BITS);
}

/** Where the mode was made up, the bytes of the `copy` tell whether it is a program. */
export async function modeOfCopy(transfer: Transfer, pair: Pair, info: FileInfo, copy: ReadableFile): Promise<number> {
  const replacedMode = pair.planned?.replacedMode;
  if (replacedMode !== undefined && isMadeUp(pair, info)) return replacedMode & WITHOUT_SET_ID;
  return modeToKeep(transfer, pair, info, isMadeUp(pair, info) && (await isProgram(copy)));
}

/** Other hosts derive these bits from the name and the mode. */
export const dosBitsToKeep = ({ source }: Pair, { dosBits }: FileInfo): number | undefined =>
  source.folder.capabilities.makesModesUp ? dosBits : undefined;

/** The bytes matter more: a volume that lets only the owner set times and modes does not fail the copy. */
export function forgivingAttributes({ job }: Transfer, error: unknown): undefined {
  if (!hasCode(error, 'EPERM', 'EACCES', 'ENOTSUP')) throw error;
  // A volume that refuses them refuses all of them, which is worth saying once.
  if (job.tally.summary.warnings.length === 0)
    job.tally.warn(error.with({ operation: 'keep times and modes, first for' }));
}

/** For a folder that is full: every entry made in it changes its times, and its mode may forbid them. */
export function keepFolderAttributes(transfer: Transfer, pair: Pair, into: Folder, info: FileInfo, mtimeNs: bigint) {
  const mode = modeToKeep(transfer, pair, info) | (realMode(into.info) & SET_GROUP_ID);
  return handles
    .run(1, () => into.setattr({ mode, dosBits: dosBitsToKeep(pair, info), atimeNs: info.atimeNs, mtimeNs }))
    .catch((error: unknown) => forgivingAttributes(transfer, error));
}

/** The host reports success even when it could not set a time. */
export function checkTimeKept(transfer: Transfer, target: Slot, wantedNs: bigint, actualNs: bigint): void {
  if (Math.abs(Number(actualNs - wantedNs)) <= COARSEST_TIME_NS) return;
  const [cause, remedy] = ['The disk did not take the time it was given.', 'The contents are whole.'];
  forgivingAttributes(transfer, refusal('ENOTSUP', 'set the times of', locationOfSlot(target), cause, remedy));
}
