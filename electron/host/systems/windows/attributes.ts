// What NTFS keeps about a file and the local disk does not.
// A file is read-only if it has no write bit. The rest is in extended attributes, which go where the file goes.
import type { BigIntStats } from 'node:fs';
import { DOS } from '../../../shfl/protocol';
import { attempt } from '../../refusal';
import { changeMode, readExtended, statOf, writeExtended, type LocalFile } from './system-calls';

const DOS_BITS = 'user.gangway.dos';
const BIRTH_TIME = 'user.gangway.birth';
const SETTABLE = DOS.READ_ONLY | DOS.HIDDEN | DOS.SYSTEM | DOS.ARCHIVE | DOS.TEMPORARY | DOS.OFFLINE | DOS.NOT_INDEXED;
const KEPT = SETTABLE | DOS.REPARSE_POINT;

/** NTFS counts in steps of 100 ns. */
export const cutTime = (timeNs: bigint): bigint => BigInt.asIntN(64, timeNs - (timeNs % 100n));

function storedBits(file: LocalFile, stats: BigIntStats): number {
  return Number(readExtended(file, DOS_BITS) ?? (stats.isDirectory() ? 0 : DOS.ARCHIVE)) & KEPT;
}

/** Of a file or a folder, not of a link. */
export function attributesOf(file: LocalFile, stats = statOf(file)): number {
  const stored = storedBits(file, stats);
  if (stats.isDirectory()) return stored | DOS.DIRECTORY;
  return (stored & ~DOS.READ_ONLY) | (stats.mode & 0o222n ? 0 : DOS.READ_ONLY);
}

/** A read-only folder keeps its local write bits, since Windows still lets entries be made in it. */
export function storeAttributes(file: LocalFile, dos: number): void {
  const stats = statOf(file);
  const mode = Number(stats.mode) & 0o777;
  if (!stats.isDirectory()) changeMode(file, dos & DOS.READ_ONLY ? mode & ~0o222 : mode | 0o200);
  const stored = dos & KEPT & (stats.isDirectory() ? ~0 : ~DOS.READ_ONLY);
  if (stored !== storedBits(file, stats)) writeExtended(file, DOS_BITS, `0x${stored.toString(16)}`);
}

/** As a program can: every bit is replaced but the one that marks a reparse point. */
export function replaceAttributes(file: LocalFile, dos: number): void {
  storeAttributes(file, (dos & SETTABLE) | (attributesOf(file) & DOS.REPARSE_POINT));
}

/** By MS-FSA, a file that is written, resized or renamed gets the archive bit again. */
export function markForArchive(file: LocalFile): void {
  const stored = Number(readExtended(file, DOS_BITS) ?? DOS.ARCHIVE);
  if (!(stored & DOS.ARCHIVE)) attempt(() => storeAttributes(file, attributesOf(file) | DOS.ARCHIVE));
}

export function birthTimeOf(file: LocalFile, stats: BigIntStats): bigint {
  const stored = readExtended(file, BIRTH_TIME);
  return stored !== undefined && /^-?\d+$/.test(stored) ? BigInt(stored) : stats.birthtimeNs;
}

export const storeBirthTime = (file: LocalFile, timeNs: bigint): void =>
  writeExtended(file, BIRTH_TIME, String(timeNs));
