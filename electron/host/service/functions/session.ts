// A client's choices, and its view of the shares.
import { ERROR_STYLE, FEATURE, FUNCTION, MAP_INFO, QUERY_MAPPINGS } from '../../../shfl/protocol';
import { STATUS } from '../../../shfl/status';
import { MAPPING } from '../../../shfl/structures';
import type { Call } from '../call';
import { refuse } from '../../refusal';
import type { Share } from '../../state/shares';
import { checkedHead, fillString } from '../../strings';

const MAPPING_STATUS_NEW = 1;
/** Hints for a drive letter or a path, which change nothing. */
const MAP_INFO_HINTS = 3n;

export function setUtf8({ client }: Call): void {
  client.encoding = 'utf8';
}

export function setSymlinks({ client }: Call): void {
  client.seesLinks = true;
}

export function setErrorStyle(call: Call): void {
  const style = call.u32(0);
  if ((style !== ERROR_STYLE.WINDOWS && style !== ERROR_STYLE.LINUX) || call.u32(1) !== 0)
    refuse(STATUS.WRONG_PARAMETER_TYPE);
  call.client.wantsWindowsErrors = style === ERROR_STYLE.WINDOWS;
}

export function queryFeatures(call: Call): void {
  call.setU64(0, FEATURE.WRITE_UPDATES_OFFSET);
  call.setU32(1, FUNCTION.SET_ERROR_STYLE);
}

export function queryMappings(call: Call): number {
  const [flags, room] = [call.u32(0), call.u32(1)];
  if (flags & ~(QUERY_MAPPINGS.UTF8 | QUERY_MAPPINGS.AUTOMOUNT)) refuse(STATUS.INVALID_PARAMETER);
  if (room !== Math.floor(call.sizeBytes(2) / MAPPING.sizeBytes)) refuse(STATUS.INVALID_PARAMETER);
  if (flags & QUERY_MAPPINGS.UTF8) setUtf8(call);
  const shares = call.host.shares
    .listed()
    .filter((share) => !(flags & QUERY_MAPPINGS.AUTOMOUNT) || (share.automount !== undefined && !share.removed));
  const mappings = shares.slice(0, room).map(({ root }) => MAPPING.encode({ status: MAPPING_STATUS_NEW, root }));
  call.setU32(1, shares.length);
  call.answer(2, Buffer.concat(mappings));
  return shares.length > room ? STATUS.MORE_THAN_FITS : STATUS.SUCCESS;
}

/** A share that was removed is described as it was: nothing here tells it from a live one. */
const queriedShare = (call: Call): Share => call.host.shares.at(call.u32(0)) ?? refuse(STATUS.INVALID_PARAMETER);

function stringRoom(call: Call, index: number): Buffer {
  const room = call.inputOutput(index);
  checkedHead(room);
  return room;
}

export function queryMapName(call: Call): void {
  const { encoding } = call.client;
  const room = stringRoom(call, 1);
  const { name } = queriedShare(call);
  if (encoding === 'utf16le' && Buffer.byteLength(`${name}\0`, encoding) > checkedHead(room).size)
    refuse(STATUS.INVALID_PARAMETER);
  if (!fillString(room, name, encoding)) refuse(STATUS.BUFFER_OVERFLOW);
}

export function queryMapInfo(call: Call): void {
  const [nameRoom, mountPointRoom] = [stringRoom(call, 1), stringRoom(call, 2)];
  if (call.u64(3) & ~MAP_INFO_HINTS) refuse(STATUS.INVALID_PARAMETER);
  const share = queriedShare(call);
  call.setU64(
    3,
    (share.readOnly ? 0 : MAP_INFO.WRITABLE) |
      (share.automount === undefined ? 0 : MAP_INFO.AUTOMOUNT) |
      (share.missing || !call.system.claimsCaseSensitive ? 0 : MAP_INFO.HOST_CASE_SENSITIVE) |
      (share.caseSensitive ? MAP_INFO.MAPPED_CASE_SENSITIVE : 0) |
      (share.symlinks ? MAP_INFO.SYMLINKS : 0),
  );
  call.setU32(4, share.version);
  const nameFits = fillString(nameRoom, share.name, call.client.encoding);
  const mountPointFits = fillString(mountPointRoom, share.automount ?? '', call.client.encoding);
  if (!nameFits || !mountPointFits) refuse(STATUS.BUFFER_OVERFLOW);
}

function map(call: Call, caseSensitive: boolean): void {
  const { client, host } = call;
  const name = call.text(0);
  const delimiter = String.fromCharCode(call.u32(2));
  if (delimiter !== '/' && delimiter !== '\\') refuse(STATUS.INVALID_PARAMETER);
  if ((client.delimiter ??= delimiter) !== delimiter) refuse(STATUS.INVALID_PARAMETER);
  const share = host.shares.named(name) ?? refuse(STATUS.FILE_NOT_FOUND);
  if (share.mapCount > 0 && share.caseSensitive !== caseSensitive) refuse(STATUS.INCOMPATIBLE_CONFIG);
  share.caseSensitive = caseSensitive;
  share.mapCount++;
  client.mapCountByRoot.set(share.root, (client.mapCountByRoot.get(share.root) ?? 0) + 1);
  call.setU32(1, share.root);
}

export const mapFolder = (call: Call): void => map(call, call.u32(3) !== 0);
export const mapFolderOld = (call: Call): void => map(call, false);

export function unmapFolder(call: Call): void {
  const root = call.u32(0);
  if (!call.host.shares.at(root)) refuse(STATUS.FILE_NOT_FOUND);
  const count = call.client.mapCountByRoot.get(root) ?? 0;
  if (count === 0) refuse(STATUS.INVALID_HANDLE);
  call.client.mapCountByRoot.set(root, count - 1);
  call.host.shares.unmap(root, 1);
}

export function waitForMappingsChanges(call: Call): number | Promise<number> {
  const { client, host } = call;
  const end = (status: number) => {
    call.setU32(0, host.shares.version);
    return status;
  };
  if (client.cancelNextWait) {
    client.cancelNextWait = false;
    return end(STATUS.CANCELLED);
  }
  return call.u32(0) === host.shares.version ? host.shares.wait(client).then(end) : end(STATUS.SUCCESS);
}

export function cancelMappingsChangesWaits({ client, host }: Call): void {
  client.cancelNextWait = true;
  host.shares.endWaits(STATUS.CANCELLED, client);
}
