// CREATE: look up, open or make a file or a directory.
import { constants, fstatSync, mkdirSync, openSync, statSync, type BigIntStats } from 'node:fs';
import { dirname } from 'node:path';
import { CREATE, CREATE_RESULT, NIL_HANDLE } from '../../../shfl/protocol';
import { STATUS } from '../../../shfl/status';
import { CREATE_PARMS, OBJECT_INFO, type CreateParms, type ObjectInfo } from '../../../shfl/structures';
import type { Call } from '../call';
import { Listing } from '../../state/listing';
import { describe, describeRunnable, permissionsOfDos, statFor, statIfPresent } from '../system/object-info';
import { blamingParent, hostPath, isDirectory } from '../system/paths';
import { attempt, refuse, statusOf } from '../../refusal';
import type { Share } from '../../state/shares';
import { checkMayOpen } from '../system/sharing';

const { O_RDONLY, O_WRONLY, O_RDWR, O_APPEND, O_CREAT, O_EXCL, O_TRUNC } = constants;

interface Request extends CreateParms {
  share: Share;
  path: string;
}

interface Outcome {
  status?: number;
  result: number;
  handle?: bigint;
  info?: Partial<ObjectInfo> | undefined;
}

const RESULT_OF_STATUS = new Map<number, number>([
  [STATUS.FILE_NOT_FOUND, CREATE_RESULT.FILE_NOT_FOUND],
  [STATUS.PATH_NOT_FOUND, CREATE_RESULT.PATH_NOT_FOUND],
  [STATUS.ALREADY_EXISTS, CREATE_RESULT.FILE_EXISTS],
]);

const createsIfNew = (flags: number) => (flags & CREATE.IF_NEW_MASK) === CREATE.CREATE_IF_NEW;
const empties = (flags: number) =>
  (flags & CREATE.IF_EXISTS_MASK) === CREATE.REPLACE_IF_EXISTS ||
  (flags & CREATE.IF_EXISTS_MASK) === CREATE.OVERWRITE_IF_EXISTS;
const wantsWindowsErrors = ({ client, host }: Call) => client.wantsWindowsErrors || host.behaviour.windows;

export function create(call: Call): number {
  if (call.sizeBytes(2) !== CREATE_PARMS.sizeBytes) refuse(STATUS.INVALID_PARAMETER);
  const text = call.text(1);
  const parms = call.inputOutput(2);
  const sent = CREATE_PARMS.read(parms);
  CREATE_PARMS.write(parms, 0, { handle: NIL_HANDLE, result: CREATE_RESULT.NO_RESULT });
  const share = call.host.shares.usable(call.u32(0));
  const request = { ...sent, share, path: hostPath(call, share, text) };

  let outcome: Outcome;
  if (request.flags & CREATE.LOOKUP) outcome = lookUp(call, request);
  else {
    const existing = attempt(() => statIfPresent(call, request.path));
    if (existing) adaptToExisting(request, existing);
    CREATE_PARMS.write(parms, 0, { flags: request.flags });
    if (share.readOnly && (createsIfNew(request.flags) || empties(request.flags))) refuse(STATUS.WRITE_PROTECT);
    outcome = request.flags & CREATE.DIRECTORY ? openDirectory(call, request) : openFile(call, request, existing);
  }
  if (outcome.info) parms.fill(0, parms.length - OBJECT_INFO.sizeBytes);
  CREATE_PARMS.write(parms, 0, outcome);
  return outcome.status ?? STATUS.SUCCESS;
}

function adaptToExisting(request: Request, existing: BigIntStats): void {
  if (existing.isDirectory()) request.flags |= CREATE.DIRECTORY;
  if (request.flags & CREATE.OPEN_TARGET_DIRECTORY) {
    // The parent of the share's own folder is not the guest's to open.
    if (request.path.length > request.share.directory.length + 1) request.path = dirname(request.path);
    request.flags &= ~(CREATE.IF_EXISTS_MASK | CREATE.IF_NEW_MASK);
    request.flags |= CREATE.DIRECTORY | CREATE.FAIL_IF_NEW;
  }
}

function lookUp(call: Call, { path }: Request): Outcome {
  try {
    const stats = statIfPresent(call, path);
    if (!stats && !path.endsWith('/') && isDirectory(dirname(path))) return { result: CREATE_RESULT.FILE_NOT_FOUND };
    // Some versions of Node also call a path through a file absent, so any other absence is looked at again.
    return { result: CREATE_RESULT.FILE_EXISTS, info: describeRunnable(call, stats ?? statFor(call, path), path) };
  } catch (error) {
    const status = call.host.behaviour.windows ? blamingParent(statusOf(error), path) : statusOf(error);
    return { result: RESULT_OF_STATUS.get(status) ?? refuse(status) };
  }
}

function accessOf({ flags, share }: Request) {
  const writes = (flags & CREATE.WRITE) !== 0 && !share.readOnly;
  const reads = (flags & CREATE.READ) !== 0 || !(flags & CREATE.WRITE);
  const ifExists = flags & CREATE.IF_EXISTS_MASK;
  const meaningful =
    (reads || writes) &&
    ifExists <= CREATE.OVERWRITE_IF_EXISTS &&
    (flags & CREATE.IF_NEW_MASK) <= CREATE.FAIL_IF_NEW &&
    (createsIfNew(flags) || ifExists === CREATE.OPEN_IF_EXISTS || (empties(flags) && writes));
  if (!meaningful) refuse(STATUS.INVALID_PARAMETER);
  return {
    reads,
    writes,
    appends: writes && (flags & CREATE.APPEND) !== 0,
    deniesRead: (flags & CREATE.DENY_READ) !== 0,
    deniesWrite: (flags & CREATE.DENY_WRITE) !== 0,
  };
}

function permissionsOfNewFile({ handle, info }: Request): number {
  if (info.mode === 0 && info.dos !== 0) return permissionsOfDos(info.dos);
  // Early guests left the mode uninitialised, and gave themselves away by a handle of 0.
  return (handle === 0n ? 0 : info.mode & 0o777) || 0o600;
}

function openDescriptor(request: Request, openFlags: number, seemsToExist: boolean): { fd: number; result: number } {
  const { path, flags } = request;
  const permissions = permissionsOfNewFile(request);
  const exclusive = (flags & CREATE.IF_EXISTS_MASK) === CREATE.FAIL_IF_EXISTS;
  if (createsIfNew(flags) && (exclusive || !seemsToExist)) {
    try {
      return { fd: openSync(path, openFlags | O_CREAT | O_EXCL, permissions), result: CREATE_RESULT.FILE_CREATED };
    } catch (error) {
      if (exclusive || statusOf(error) !== STATUS.ALREADY_EXISTS) throw error;
    }
  }
  const fd = openSync(
    path,
    openFlags | (createsIfNew(flags) ? O_CREAT : 0) | (empties(flags) ? O_TRUNC : 0),
    permissions,
  );
  return { fd, result: empties(flags) ? CREATE_RESULT.FILE_REPLACED : CREATE_RESULT.FILE_EXISTS };
}

function openFile(call: Call, request: Request, existing: BigIntStats | undefined): Outcome {
  const { host, client } = call;
  const { path, share, flags } = request;
  const access = accessOf(request);
  host.handles.checkRoom();
  if (existing && (flags & CREATE.IF_EXISTS_MASK) !== CREATE.FAIL_IF_EXISTS)
    checkMayOpen(host, existing, { ...access, writes: access.writes || empties(flags) });

  const openFlags = (access.writes ? (access.reads ? O_RDWR : O_WRONLY) : O_RDONLY) | (access.appends ? O_APPEND : 0);
  let opened;
  try {
    opened = openDescriptor(request, openFlags, existing !== undefined);
  } catch (error) {
    return fileNotOpened(call, path, statusOf(error));
  }
  const { fd, result } = opened;
  if (empties(flags)) {
    host.disk.refund(existing);
    if (access.writes && request.info.size !== 0) attempt(() => host.disk.resize(fd, request.info.size));
  }
  const stats = fstatSync(fd, { bigint: true });
  const handle = host.handles.add({ kind: 'file', client, share, path, identity: stats, fd, locks: [], ...access });
  return { result, handle, info: describeRunnable(call, stats) };
}

/** The commonest failures are status 0, with a result and no handle. */
function fileNotOpened(call: Call, path: string, status: number): Outcome {
  if (wantsWindowsErrors(call)) {
    if (status === STATUS.PATH_NOT_FOUND && path.endsWith('/') && isDirectory(path.slice(0, -1)) === false)
      refuse(STATUS.INVALID_NAME);
    status = blamingParent(status, path);
  }
  const result = RESULT_OF_STATUS.get(status) ?? refuse(status);
  if (status !== STATUS.ALREADY_EXISTS) return { result };
  return { result, info: attempt(() => describeRunnable(call, statFor(call, path), path)) };
}

function openDirectory(call: Call, { path, share, flags }: Request): Outcome {
  const { host, client } = call;
  host.handles.checkRoom();
  let result: number = CREATE_RESULT.FILE_EXISTS;
  if (createsIfNew(flags)) {
    try {
      mkdirSync(path);
      result = CREATE_RESULT.FILE_CREATED;
    } catch (error) {
      const status = statusOf(error);
      if ((flags & CREATE.IF_EXISTS_MASK) !== CREATE.OPEN_IF_EXISTS) return directoryNotOpened(call, path, status);
    }
  }
  try {
    const stats = statSync(path, { bigint: true });
    const listing = new Listing(path);
    const access = { reads: true, writes: false, deniesRead: false, deniesWrite: false };
    const handle = host.handles.add({ kind: 'directory', client, share, path, identity: stats, listing, ...access });
    return { result, handle, info: describe(call, stats, path) };
  } catch (error) {
    const status = statusOf(error);
    return status === STATUS.ACCESS_DENIED ? { status, result } : directoryNotOpened(call, path, status);
  }
}

function directoryNotOpened(call: Call, path: string, status: number): Outcome {
  if (wantsWindowsErrors(call)) {
    if (status === STATUS.PATH_NOT_FOUND && isDirectory(path) === false)
      return { status: STATUS.NOT_A_DIRECTORY, result: CREATE_RESULT.FILE_EXISTS };
    status = blamingParent(status, path);
  }
  return { status, result: RESULT_OF_STATUS.get(status) ?? CREATE_RESULT.NO_RESULT };
}
