// Copies that stay inside the host.
import {
  accessSync,
  chmodSync,
  constants,
  copyFileSync,
  fstatSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { MiB } from '../../../base/units';
import { STATUS } from '../../../shfl/status';
import type { Call } from '../call';
import type { OpenFile } from '../../state/handles';
import type { HostState } from '../../state/host-state';
import { utimesArgument } from '../system/object-info';
import { hostPath } from '../system/paths';
import { refuse } from '../../refusal';
import { sameFile } from '../system/sharing';
import { isNegative, readAt, writableFile } from './file-io';

const MAX_PART_BYTES = 2n ** 60n;
const PART_BYTES_INDEX = 6;

/** One for all copies, since calls never overlap. */
let piece: Buffer | undefined;

export function copyWhole({ disk }: HostState, from: string, to: string): void {
  const source = statSync(from, { bigint: true });
  if (source.isDirectory()) {
    // VirtualBox finds out only when it reads, and by then it has made the destination.
    accessSync(from, constants.R_OK);
    writeFileSync(to, '', { flag: 'wx', mode: 0o600 });
    refuse(STATUS.IS_A_DIRECTORY);
  }
  disk.checkRoom(Number(source.size));
  copyFileSync(from, to, constants.COPYFILE_EXCL);
  disk.charge(Number(source.size));
  if (source.mode & 0o7000n) chmodSync(to, Number(source.mode & 0o777n));
  utimesSync(to, utimesArgument(source.atimeNs), utimesArgument(source.mtimeNs));
}

/** VirtualBox before 7.1 forgets to ask whether the destination is read-only. */
export function copyFile(call: Call): void {
  const { shares } = call.host;
  const [fromText, toText] = [call.text(1), call.text(3)];
  if (call.u32(4) !== 0) refuse(STATUS.INVALID_FLAGS);
  const from = hostPath(call, shares.usable(call.u32(0)), fromText);
  copyWhole(call.host, from, hostPath(call, shares.usable(call.u32(2)), toText));
}

/** What Linux's copy_file_range(2) refuses, which VirtualBox passes on. */
function checkAsCopyFileRange(
  source: OpenFile,
  target: OpenFile,
  readFrom: bigint,
  writeTo: bigint,
  wantedBytes: bigint,
): void {
  if (target.appends) refuse(STATUS.INVALID_HANDLE);
  if (!sameFile(source.identity, target.identity)) return;
  const leftBytes = fstatSync(source.fd, { bigint: true }).size - readFrom;
  const distance = readFrom < writeTo ? writeTo - readFrom : readFrom - writeTo;
  if (distance < wantedBytes && distance < leftBytes) refuse(STATUS.INVALID_PARAMETER);
}

export function copyFilePart(call: Call): void {
  const { host, client } = call;
  const [fromOffset, toOffset, wantedBytes] = [call.u64(2), call.u64(5), call.u64(PART_BYTES_INDEX)];
  if (isNegative(fromOffset) || isNegative(toOffset)) refuse(STATUS.NEGATIVE_SEEK);
  if (wantedBytes >= MAX_PART_BYTES) refuse(STATUS.OUT_OF_RANGE);
  if (call.u32(7) !== 0) refuse(STATUS.INVALID_FLAGS);
  call.setU64(PART_BYTES_INDEX, 0);
  const source = host.handles.file(client, call.u32(0), call.u64(1));
  const target = writableFile(call, call.u32(3), call.u64(4));
  if (wantedBytes === 0n) return;
  if (!source.reads || !target.writes) refuse(STATUS.INVALID_HANDLE);

  // VirtualBox on Linux swaps the two offsets.
  const [readFrom, writeTo] = host.behaviour.windows ? [fromOffset, toOffset] : [toOffset, fromOffset];
  if (!host.behaviour.windows) checkAsCopyFileRange(source, target, readFrom, writeTo, wantedBytes);
  piece ??= Buffer.allocUnsafe(MiB);
  for (let doneBytes = 0; doneBytes < wantedBytes;) {
    const pieceBytes = Math.min(piece.length, Number(wantedBytes) - doneBytes);
    const readBytes = readAt(source.fd, piece, pieceBytes, Number(readFrom) + doneBytes);
    if (readBytes === 0) return;
    doneBytes += host.disk.write(target.fd, piece.subarray(0, readBytes), Number(writeTo) + doneBytes, target.appends);
    call.setU64(PART_BYTES_INDEX, doneBytes);
  }
}
