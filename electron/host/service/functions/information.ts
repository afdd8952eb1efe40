// INFORMATION: the attributes of an open file or directory, and of the volume.
import {
  chmodSync,
  constants,
  fchmodSync,
  fstatSync,
  futimesSync,
  statfsSync,
  statSync,
  utimesSync,
  type BigIntStats,
} from 'node:fs';
import { DOS, INFORMATION } from '../../../shfl/protocol';
import { STATUS } from '../../../shfl/status';
import { OBJECT_INFO, VOLUME_INFO, type ObjectInfo } from '../../../shfl/structures';
import type { Call } from '../call';
import type { Open } from '../../state/handles';
import { describe, permissionsOfDos, utimesArgument } from '../system/object-info';
import { attempt, refuse } from '../../refusal';
import { resize } from './file-io';

const [BYTES, BUFFER] = [3, 4];

/** Directory handles go by path, so they lose a directory that is renamed. */
const statOf = (open: Open): BigIntStats =>
  open.kind === 'file' ? fstatSync(open.fd, { bigint: true }) : statSync(open.path, { bigint: true });

export function information(call: Call): void {
  const [flags, roomBytes] = [call.u32(2), call.u32(BYTES)];
  if (roomBytes > call.sizeBytes(BUFFER)) refuse(STATUS.INVALID_PARAMETER);
  call.setU32(BYTES, 0);
  const aboutVolume = (flags & (INFORMATION.SET | INFORMATION.FILE | INFORMATION.VOLUME)) === INFORMATION.VOLUME;
  const answer = aboutVolume ? volumeInformation(call, roomBytes) : objectInformation(call, flags, roomBytes);
  call.answer(BUFFER, answer);
  call.setU32(BYTES, answer.length);
}

function volumeInformation(call: Call, roomBytes: number): Buffer {
  if (roomBytes < VOLUME_INFO.sizeBytes) refuse(STATUS.INVALID_PARAMETER);
  const { directory } = call.host.shares.usable(call.u32(0));
  const { freeBytes, hidesFreeBytes, windows } = call.host.behaviour;
  const { bsize, blocks, bavail } = statfsSync(directory);
  return VOLUME_INFO.encode({
    total: blocks * bsize,
    available: Math.min(bavail * bsize, hidesFreeBytes ? Infinity : freeBytes),
    unit: bsize,
    sector: 512,
    maxName: 255,
    caseSensitive: !windows,
    unicode: true,
  });
}

function objectInformation(call: Call, flags: number, roomBytes: number): Buffer {
  const { client, host } = call;
  if (!host.handles.find(client, call.u64(1))) refuse(STATUS.INVALID_PARAMETER);
  const open = host.handles.usable(client, call.u32(0), call.u64(1));
  const sets = (flags & INFORMATION.SET) !== 0;
  if (sets && open.share.readOnly) refuse(STATUS.WRITE_PROTECT);
  const known = flags & INFORMATION.FILE || (sets && flags & INFORMATION.SIZE && open.kind === 'file');
  if (!known || roomBytes < OBJECT_INFO.sizeBytes) refuse(STATUS.INVALID_PARAMETER);

  if (sets) {
    const wanted = OBJECT_INFO.read(call.input(BUFFER));
    if (flags & INFORMATION.FILE) {
      // VirtualBox reports success whether or not these work.
      attempt(() => setTimes(open, wanted));
      attempt(() => setMode(open, wanted, host.behaviour.windows));
    } else if (open.kind === 'file') resize(call, open, wanted.size);
  }
  return OBJECT_INFO.encode(describe(call, statOf(open), open.kind === 'file' ? '' : open.path));
}

function setTimes(open: Open, { atime, mtime }: ObjectInfo): void {
  if (atime === 0n && mtime === 0n) return;
  const times = [utimesArgument(atime || statOf(open).atimeNs), utimesArgument(mtime || statOf(open).mtimeNs)] as const;
  if (open.kind === 'file') futimesSync(open.fd, ...times);
  else utimesSync(open.path, ...times);
}

function setMode(open: Open, { mode, dos }: ObjectInfo, windows: boolean): void {
  const isFile = open.kind === 'file';
  if (dos === 0 && (isFile ? mode & constants.S_IFMT : mode) === 0) return;
  let permissions = (mode === 0 ? permissionsOfDos(dos) : mode & 0o777) | (isFile ? 0o400 : 0o500);
  if (windows) {
    // Only the read-only attribute can be stored, and on a directory it protects nothing.
    if (!isFile) return;
    const current = Number(statOf(open).mode) & 0o777;
    permissions = (dos ? dos & DOS.READ_ONLY : !(mode & 0o222)) ? current & ~0o222 : current | 0o200;
  }
  if (open.kind === 'file') fchmodSync(open.fd, permissions);
  else chmodSync(open.path, permissions);
}
