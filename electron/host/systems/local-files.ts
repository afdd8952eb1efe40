// Steps on the local disk that are the same whichever system is played.
import {
  constants,
  copyFileSync,
  lstatSync,
  openSync,
  readlinkSync,
  readSync,
  realpathSync,
  renameSync,
  statSync,
  unlinkSync,
  type BigIntStats,
} from 'node:fs';
import { join } from 'node:path';
import { DOS, RENAME } from '../../shfl/protocol';
import { STATUS } from '../../shfl/status';
import { attempt, refuse, statusOf } from '../refusal';
import type { Disk } from '../state/disk';
import type { FileRequest } from './system';

const { O_RDONLY, O_WRONLY, O_RDWR, O_APPEND, O_CREAT, O_EXCL, O_TRUNC } = constants;
const BLOCK_BYTES = 512;

export const allocatedBytes = (stats: BigIntStats): number => Number(stats.blocks) * BLOCK_BYTES;

/** The permissions that DOS attributes stand for. */
export const permissionsOfDos = (dos: number): number =>
  0o444 | (dos & DOS.READ_ONLY ? 0 : 0o222) | (dos & DOS.DIRECTORY ? 0o111 : 0);

export const isDirectory = (path: string): boolean | undefined =>
  attempt(() => statSync(path, { throwIfNoEntry: false }))?.isDirectory();

export const entryAt = (path: string): BigIntStats | undefined =>
  lstatSync(path, { bigint: true, throwIfNoEntry: false });

export const withoutLinks = (path: string): string => attempt(() => realpathSync.native(path)) ?? path;

/** Node cannot address past 8 PiB, where every file has ended. */
export const readAt = (fd: number, into: Buffer, offset: bigint): number =>
  Number.isSafeInteger(Number(offset) + into.length) ? readSync(fd, into, 0, into.length, Number(offset)) : 0;

export function readLinkAt(path: string): Buffer {
  try {
    return readlinkSync(path, 'buffer');
  } catch (error) {
    return refuse(statusOf(error) === STATUS.INVALID_PARAMETER ? STATUS.NOT_SYMLINK : statusOf(error));
  }
}

/** `existing` is what the path seemed to lead to just before. */
export function openDescriptor(
  disk: Disk,
  path: string,
  { access, ifExists, creates, permissions }: FileRequest,
  existing: BigIntStats | undefined,
): { fd: number; created: boolean } {
  const flags = (access.writes ? (access.reads ? O_RDWR : O_WRONLY) : O_RDONLY) | (access.appends ? O_APPEND : 0);
  if (creates && (ifExists === 'fail' || !existing)) {
    try {
      return { fd: openSync(path, flags | O_CREAT | O_EXCL, permissions), created: true };
    } catch (error) {
      if (ifExists === 'fail' || statusOf(error) !== STATUS.ALREADY_EXISTS) throw error;
    }
  }
  const fd = openSync(path, flags | (creates ? O_CREAT : 0) | (ifExists === 'empty' ? O_TRUNC : 0), permissions);
  if (ifExists === 'empty') disk.refund(existing);
  return { fd, created: false };
}

export function copyContent(disk: Disk, from: string, to: string, source: BigIntStats): void {
  disk.checkRoom(Number(source.size));
  copyFileSync(from, to, constants.COPYFILE_EXCL);
  disk.charge(Number(source.size));
}

/** FILE or DIR must match the source. Both together accept anything, and neither means DIR. */
export function checkRenameKind(flags: number, sourceIsDirectory: boolean): void {
  if ((flags & (RENAME.FILE | RENAME.DIR)) === RENAME.FILE && sourceIsDirectory) refuse(STATUS.IS_A_DIRECTORY);
  if (!(flags & RENAME.FILE) && !sourceIsDirectory) refuse(STATUS.NOT_A_DIRECTORY);
}

interface Move {
  from: string;
  to: string;
  source: BigIntStats;
  /** What is at `to`, and is to be replaced. */
  victim: BigIntStats | undefined;
  flags: number;
  /** For a file that goes to another device. */
  copy: () => void;
}

export function moveEntry(disk: Disk, { from, to, source, victim, flags, copy }: Move): void {
  try {
    // The local disk cannot rename a directory over a file.
    if (victim && source.isDirectory() && !to.startsWith(join(from, '/'))) unlinkSync(to);
    renameSync(from, to);
  } catch (error) {
    if ((flags & (RENAME.FILE | RENAME.DIR)) !== RENAME.FILE || statusOf(error) !== STATUS.NOT_SAME_DEVICE) throw error;
    if (victim) unlinkSync(to);
    copy();
    unlinkSync(from);
    disk.refund(source);
  }
  disk.refund(victim);
}
