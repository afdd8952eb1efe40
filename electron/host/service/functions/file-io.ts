// Calls on an open file.
import { fstatSync } from 'node:fs';
import { LOCK, NIL_HANDLE } from '../../../shfl/protocol';
import { STATUS } from '../../../shfl/status';
import type { Call } from '../call';
import type { OpenFile } from '../../state/handles';
import { refuse } from '../../refusal';

export const isNegative = (value: bigint): boolean => value >= 2n ** 63n;

function checkedHandle(call: Call): bigint {
  const handle = call.u64(1);
  if (handle === 0n) refuse(STATUS.INVALID_PARAMETER);
  return handle === NIL_HANDLE ? refuse(STATUS.INVALID_HANDLE) : handle;
}

export function writableFile({ host, client }: Call, root: number, handle: bigint): OpenFile {
  const file = host.handles.file(client, root, handle);
  return file.share.readOnly ? refuse(STATUS.WRITE_PROTECT) : file;
}

/** The arguments of READ and WRITE. From here on a failure reports 0 bytes. */
function transferOf(call: Call) {
  const handle = checkedHandle(call);
  const count = call.u32(3);
  if (count > call.sizeBytes(4)) refuse(STATUS.INVALID_HANDLE);
  call.setU32(3, 0);
  return { root: call.u32(0), handle, offset: call.u64(2), count };
}

export function read(call: Call): void {
  const { root, handle, offset, count } = transferOf(call);
  const file = call.host.handles.file(call.client, root, handle);
  if (count === 0) return;
  if (isNegative(offset)) refuse(STATUS.INVALID_PARAMETER);
  const readBytes = call.system.read(file, call.output(4).subarray(0, count), offset);
  call.setU32(3, readBytes);
  call.filled(4, readBytes);
}

export function write(call: Call): void {
  const { root, handle, offset, count } = transferOf(call);
  const { behaviour } = call.host;
  const file = writableFile(call, root, handle);
  if (count === 0) return;
  if (isNegative(offset)) refuse(STATUS.INVALID_PARAMETER);
  const writtenBytes = call.system.write(file, call.input(4).subarray(0, count), offset);
  // VirtualBox reports the count that was asked for even after a short write. Only the offset is true.
  call.setU32(3, file.appends || behaviour.old ? writtenBytes : count);
  if (!behaviour.old)
    call.setU64(2, Math.max(Number(offset) + writtenBytes, file.appends ? fstatSync(file.fd).size : 0));
}

export function close(call: Call): void {
  call.host.handles.close(call.client, call.u32(0), checkedHandle(call));
}

export function flush(call: Call): void {
  call.system.flush(writableFile(call, call.u32(0), checkedHandle(call)));
}

export function setFileSize(call: Call): void {
  call.system.resize(writableFile(call, call.u32(0), call.u64(1)), Number(BigInt.asIntN(64, call.u64(2))));
}

/** No host waits for a lock. */
export function lock(call: Call): void {
  const file = call.host.handles.file(call.client, call.u32(0), checkedHandle(call));
  const flags = call.u32(4);
  const kind = flags & (LOCK.SHARED | LOCK.EXCLUSIVE);
  if (flags & LOCK.ENTIRE || kind > LOCK.EXCLUSIVE) refuse(STATUS.INVALID_PARAMETER);

  const range = { start: call.u64(2), end: call.u64(2) + call.u64(3), exclusive: kind === LOCK.EXCLUSIVE };
  if (kind === LOCK.CANCEL) call.system.unlock(file, range);
  else call.system.lock(file, range);
}
