// Copies that stay inside the host.
import { MiB } from '../../../base/units';
import { STATUS } from '../../../shfl/status';
import type { Call } from '../call';
import { hostPath } from '../paths';
import { refuse } from '../../refusal';
import { isNegative, writableFile } from './file-io';

const MAX_PART_BYTES = 2n ** 60n;
const PART_BYTES_INDEX = 6;

/** One for all copies, since calls never overlap. */
let piece: Buffer | undefined;

/** VirtualBox before 7.1 forgets to ask whether the destination is read-only. */
export function copyFile(call: Call): void {
  const { shares } = call.host;
  const [fromText, toText] = [call.text(1), call.text(3)];
  if (call.u32(4) !== 0) refuse(STATUS.INVALID_FLAGS);
  const from = hostPath(call, shares.usable(call.u32(0)), fromText);
  call.system.copyFile(from, hostPath(call, shares.usable(call.u32(2)), toText));
}

export function copyFilePart(call: Call): void {
  const { host, client, system } = call;
  const [fromOffset, toOffset, wantedBytes] = [call.u64(2), call.u64(5), call.u64(PART_BYTES_INDEX)];
  if (isNegative(fromOffset) || isNegative(toOffset)) refuse(STATUS.NEGATIVE_SEEK);
  if (wantedBytes >= MAX_PART_BYTES) refuse(STATUS.OUT_OF_RANGE);
  if (call.u32(7) !== 0) refuse(STATUS.INVALID_FLAGS);
  call.setU64(PART_BYTES_INDEX, 0);
  const source = host.handles.file(client, call.u32(0), call.u64(1));
  const target = writableFile(call, call.u32(3), call.u64(4));
  if (wantedBytes === 0n) return;

  const { readFrom, writeTo } = system.startPart({ source, target, fromOffset, toOffset, sizeBytes: wantedBytes });
  piece ??= Buffer.allocUnsafe(MiB);
  for (let doneBytes = 0; doneBytes < wantedBytes;) {
    const pieceBytes = Math.min(piece.length, Number(wantedBytes) - doneBytes);
    const readBytes = system.read(source, piece.subarray(0, pieceBytes), readFrom + BigInt(doneBytes));
    if (readBytes === 0) return;
    doneBytes += system.write(target, piece.subarray(0, readBytes), writeTo + BigInt(doneBytes));
    call.setU64(PART_BYTES_INDEX, doneBytes);
  }
}
