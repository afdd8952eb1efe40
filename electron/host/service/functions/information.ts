// INFORMATION: the attributes of an open file or directory, and of the volume.
import { constants, statfsSync } from 'node:fs';
import { INFORMATION } from '../../../shfl/protocol';
import { STATUS } from '../../../shfl/status';
import { OBJECT_INFO, VOLUME_INFO, type ObjectInfo } from '../../../shfl/structures';
import type { Call } from '../call';
import type { Open } from '../../state/handles';
import { attempt, refuse } from '../../refusal';

const [BYTES, BUFFER] = [3, 4];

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
  const { freeBytes, hidesFreeBytes } = call.host.behaviour;
  const { bsize, blocks, bavail } = statfsSync(directory);
  return VOLUME_INFO.encode({
    total: blocks * bsize,
    available: Math.min(bavail * bsize, hidesFreeBytes ? Infinity : freeBytes),
    unit: bsize,
    sector: 512,
    maxName: 255,
    caseSensitive: call.system.claimsCaseSensitive,
    unicode: true,
  });
}

function objectInformation(call: Call, flags: number, roomBytes: number): Buffer {
  const { client, host, system } = call;
  if (!host.handles.find(client, call.u64(1))) refuse(STATUS.INVALID_PARAMETER);
  const open = host.handles.usable(client, call.u32(0), call.u64(1));
  const sets = (flags & INFORMATION.SET) !== 0;
  if (sets && open.share.readOnly) refuse(STATUS.WRITE_PROTECT);
  const known = flags & INFORMATION.FILE || (sets && flags & INFORMATION.SIZE && open.kind === 'file');
  if (!known || roomBytes < OBJECT_INFO.sizeBytes) refuse(STATUS.INVALID_PARAMETER);

  if (flags & INFORMATION.FILE) {
    if (sets) setAttributes(call, open, OBJECT_INFO.read(call.input(BUFFER)));
    return OBJECT_INFO.encode(system.describe(open));
  }
  if (open.kind === 'file') system.resize(open, OBJECT_INFO.read(call.input(BUFFER)).size);
  return OBJECT_INFO.encode(call.runnable(system.describe(open)));
}

/** VirtualBox reports success whether or not this works. */
function setAttributes({ system }: Call, open: Open, wanted: ObjectInfo): void {
  attempt(() => system.setTimes(open, wanted));
  const hasMode = wanted.dos !== 0 || (open.kind === 'file' ? wanted.mode & constants.S_IFMT : wanted.mode) !== 0;
  if (hasMode) attempt(() => system.setMode(open, wanted));
}
