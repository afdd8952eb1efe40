// Calls that take names away, move them, or make and read links.
import { isUtf8 } from 'node:buffer';
import { lstatSync, readlinkSync, renameSync, rmdirSync, symlinkSync, unlinkSync, type BigIntStats } from 'node:fs';
import { join } from 'node:path';
import { NIL_HANDLE, REMOVE, RENAME } from '../../../shfl/protocol';
import { STATUS } from '../../../shfl/status';
import { OBJECT_INFO } from '../../../shfl/structures';
import type { Call } from '../call';
import { describe } from '../system/object-info';
import { blamingParent, checkCharacters, hostPath, isDirectory, matchCase } from '../system/paths';
import { refuse, statusOf } from '../../refusal';
import { checkNothingInUseBelow, checkNotInUse, sameFile } from '../system/sharing';
import { copyWhole } from './copy';

const lstatOf = (path: string): BigIntStats => lstatSync(path, { bigint: true });

function removeWithHandle(call: Call, handle: bigint): void {
  const { host, client } = call;
  const [root, text, flags] = [call.u32(0), call.text(1), call.u32(2)];
  if (flags & ~(REMOVE.FILE | REMOVE.DIR | REMOVE.SYMLINK)) refuse(STATUS.INVALID_FLAGS);
  if (handle !== NIL_HANDLE) host.handles.close(client, root, handle);
  const share = host.shares.usable(root);
  const path = hostPath(call, share, text);
  if (share.readOnly) refuse(STATUS.WRITE_PROTECT);
  checkNotInUse(host, path);

  const removesDirectory = !(flags & (REMOVE.FILE | REMOVE.SYMLINK));
  try {
    const former = flags & REMOVE.SYMLINK || host.disk.limited ? lstatOf(path) : undefined;
    if (flags & REMOVE.SYMLINK && !former?.isSymbolicLink()) refuse(STATUS.NOT_SYMLINK);
    (removesDirectory ? rmdirSync : unlinkSync)(path);
    host.disk.refund(former);
  } catch (error) {
    const status = statusOf(error);
    if (removesDirectory && status === STATUS.PATH_NOT_FOUND && isDirectory(path) === false)
      refuse(STATUS.NOT_A_DIRECTORY);
    refuse(host.behaviour.windows ? blamingParent(status, path) : status);
  }
}

export const remove = (call: Call): void => removeWithHandle(call, NIL_HANDLE);
export const closeAndRemove = (call: Call): void => removeWithHandle(call, call.u64(3));

export function rename(call: Call): void {
  const { host, client } = call;
  const [fromText, toText, flags] = [call.text(1), call.text(2), call.u32(3)];
  if (flags & ~(RENAME.FILE | RENAME.DIR | RENAME.REPLACE)) refuse(STATUS.INVALID_PARAMETER);
  const share = host.shares.usable(call.u32(0));
  const [from, to] = [hostPath(call, share, fromText), hostPath(call, share, toText, 'target')];
  if (share.readOnly) refuse(STATUS.WRITE_PROTECT);
  try {
    move(call, from, to, host.behaviour.windows ? matchCase(share.directory, to) : to, flags);
  } catch (error) {
    const status = statusOf(error);
    refuse(client.wantsWindowsErrors || host.behaviour.windows ? blamingParent(status, from, to) : status);
  }
}

/** `occupied` is `to` as the host's disk spells it, if something is there. */
function move({ host }: Call, from: string, to: string, occupied: string, flags: number): void {
  const source = lstatOf(from);
  const kind = flags & (RENAME.FILE | RENAME.DIR);
  if (kind === RENAME.FILE && source.isDirectory()) refuse(STATUS.IS_A_DIRECTORY);
  if (!(kind & RENAME.FILE) && !source.isDirectory()) refuse(STATUS.NOT_A_DIRECTORY);

  const found = lstatSync(occupied, { bigint: true, throwIfNoEntry: false });
  const victim = found && !sameFile(found, source) ? found : undefined;
  if (victim && (victim.isDirectory() || !(flags & RENAME.REPLACE))) refuse(STATUS.ALREADY_EXISTS);
  checkNotInUse(host, from);
  if (source.isDirectory()) checkNothingInUseBelow(host, from);
  if (victim) checkNotInUse(host, occupied);

  try {
    // A directory cannot be renamed over a file, so VirtualBox deletes the file first.
    if (victim && source.isDirectory() && !occupied.startsWith(join(from, '/'))) unlinkSync(occupied);
    renameSync(from, victim ? occupied : to);
    if (victim && occupied !== to) renameSync(occupied, to);
  } catch (error) {
    if (kind !== RENAME.FILE || statusOf(error) !== STATUS.NOT_SAME_DEVICE) throw error;
    if (victim) unlinkSync(occupied);
    copyWhole(host, from, to);
    unlinkSync(from);
    host.disk.refund(source);
  }
  host.disk.refund(victim);
}

export function readLink(call: Call): void {
  const text = call.text(1);
  if (call.sizeBytes(2) === 0) refuse(STATUS.INVALID_PARAMETER);
  const path = hostPath(call, call.host.shares.usable(call.u32(0)), text);
  let target;
  try {
    target = readlinkSync(path, 'buffer');
  } catch (error) {
    if (statusOf(error) === STATUS.INVALID_PARAMETER) refuse(STATUS.NOT_SYMLINK);
    throw error;
  }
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
  const { windows, linkPrivilege } = call.host.behaviour;
  if (windows && !linkPrivilege) refuse(STATUS.PRIVILEGE_NOT_HELD);
  symlinkSync(target, path);
  call.answer(3, OBJECT_INFO.encode(describe(call, lstatOf(path), path)));
}
