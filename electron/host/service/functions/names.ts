// Calls that take names away, move them, or make and read links.
import { isUtf8 } from 'node:buffer';
import { NIL_HANDLE, REMOVE, RENAME } from '../../../shfl/protocol';
import { STATUS } from '../../../shfl/status';
import { OBJECT_INFO } from '../../../shfl/structures';
import type { Call } from '../call';
import { checkCharacters, hostPath } from '../paths';
import { refuse } from '../../refusal';

function removeWithHandle(call: Call, handle: bigint): void {
  const { host, client } = call;
  const [root, text, flags] = [call.u32(0), call.text(1), call.u32(2)];
  if (flags & ~(REMOVE.FILE | REMOVE.DIR | REMOVE.SYMLINK)) refuse(STATUS.INVALID_FLAGS);
  if (handle !== NIL_HANDLE) host.handles.close(client, root, handle);
  const share = host.shares.usable(root);
  const path = hostPath(call, share, text);
  if (share.readOnly) refuse(STATUS.WRITE_PROTECT);
  call.system.remove(path, flags & REMOVE.SYMLINK ? 'link' : flags & REMOVE.FILE ? 'file' : 'directory');
}

export const remove = (call: Call): void => removeWithHandle(call, NIL_HANDLE);
export const closeAndRemove = (call: Call): void => removeWithHandle(call, call.u64(3));

export function rename(call: Call): void {
  const { host, client } = call;
  const [fromText, toText, flags] = [call.text(1), call.text(2), call.u32(3)];
  if (flags & ~(RENAME.FILE | RENAME.DIR | RENAME.REPLACE)) refuse(STATUS.INVALID_PARAMETER);
  const share = host.shares.usable(call.u32(0));
  const [from, to] = [hostPath(call, share, fromText), hostPath(call, share, toText)];
  if (share.readOnly) refuse(STATUS.WRITE_PROTECT);
  call.system.rename(client, from, to, flags);
}

export function readLink(call: Call): void {
  const text = call.text(1);
  if (call.sizeBytes(2) === 0) refuse(STATUS.INVALID_PARAMETER);
  const path = hostPath(call, call.host.shares.usable(call.u32(0)), text);
  const target = call.system.readLink(path);
  if (!isUtf8(target)) refuse(STATUS.NO_TRANSLATION);
  const answer = Buffer.from(`${target.toString().replaceAll('/', call.client.delimiter ?? '/')}\0`);
  if (answer.length > call.sizeBytes(2)) refuse(STATUS.BUFFER_OVERFLOW);
  call.answer(2, answer);
}

/** VirtualBox before 7.1 forgets to ask whether the share is read-only. */
export function symlink(call: Call): void {
  const [text, target] = [call.text(1), call.text(2)];
  if (call.sizeBytes(3) !== OBJECT_INFO.sizeBytes) refuse(STATUS.INVALID_PARAMETER);
  if (call.client.encoding !== 'utf8') refuse(STATUS.NOT_IMPLEMENTED);
  const share = call.host.shares.usable(call.u32(0));
  if (!share.symlinks) refuse(STATUS.WRITE_PROTECT);
  const path = hostPath(call, share, text);
  checkCharacters(call, target);
  call.answer(3, OBJECT_INFO.encode(call.system.makeLink(path, target)));
}
