// CREATE: look up, open or make a file or a directory.
import { constants, fstatSync } from 'node:fs';
import { dirname } from 'node:path';
import { CREATE, CREATE_RESULT, NIL_HANDLE } from '../../../shfl/protocol';
import { STATUS } from '../../../shfl/status';
import { CREATE_PARMS, OBJECT_INFO, type CreateParms, type ObjectInfo } from '../../../shfl/structures';
import type { Call } from '../call';
import type { Client } from '../../state/client';
import type { Access, OpenDirectory, OpenFile } from '../../state/handles';
import { Listing } from '../../state/listing';
import { hostPath } from '../paths';
import { attempt, refuse, statusOf } from '../../refusal';
import { permissionsOfDos } from '../../systems/local-files';
import type { Description, HostPath } from '../../systems/system';

type Request = CreateParms & HostPath;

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

export function create(call: Call): number {
  if (call.sizeBytes(2) !== CREATE_PARMS.sizeBytes) refuse(STATUS.INVALID_PARAMETER);
  const text = call.text(1);
  const parms = call.inputOutput(2);
  const { handle, result, flags, info } = CREATE_PARMS.read(parms);
  CREATE_PARMS.write(parms, 0, { handle: NIL_HANDLE, result: CREATE_RESULT.NO_RESULT });
  const share = call.host.shares.usable(call.u32(0));
  const request = { handle, result, flags, info, share, path: hostPath(call, share, text).path };

  let outcome: Outcome;
  if (request.flags & CREATE.LOOKUP) outcome = lookUp(call, request);
  else {
    const existing = attempt(() => call.system.lookUp(call.client, request));
    if (existing) adaptToExisting(request, existing);
    CREATE_PARMS.write(parms, 0, { flags: request.flags });
    if (share.readOnly && (createsIfNew(request.flags) || empties(request.flags))) refuse(STATUS.WRITE_PROTECT);
    outcome = request.flags & CREATE.DIRECTORY ? openDirectory(call, request) : openFile(call, request);
  }
  if (outcome.info) parms.fill(0, parms.length - OBJECT_INFO.sizeBytes);
  CREATE_PARMS.write(parms, 0, outcome);
  return outcome.status ?? STATUS.SUCCESS;
}

function adaptToExisting(request: Request, existing: Description): void {
  if ((existing.mode & constants.S_IFMT) === constants.S_IFDIR) request.flags |= CREATE.DIRECTORY;
  if (request.flags & CREATE.OPEN_TARGET_DIRECTORY) {
    // The parent of the share's own folder is not the guest's to open.
    if (request.path.length > request.share.directory.length + 1) request.path = dirname(request.path);
    request.flags &= ~(CREATE.IF_EXISTS_MASK | CREATE.IF_NEW_MASK);
    request.flags |= CREATE.DIRECTORY | CREATE.FAIL_IF_NEW;
  }
}

function lookUp(call: Call, at: HostPath): Outcome {
  try {
    const info = call.system.lookUp(call.client, at);
    return info
      ? { result: CREATE_RESULT.FILE_EXISTS, info: call.runnable(info) }
      : { result: CREATE_RESULT.FILE_NOT_FOUND };
  } catch (error) {
    return { result: resultOf(error) };
  }
}

/** The commonest failures of lookups and file opens are status 0, with a result and no handle. */
const resultOf = (error: unknown): number => RESULT_OF_STATUS.get(statusOf(error)) ?? refuse(statusOf(error));

function accessOf({ system }: Call, { flags, share }: Request): Access {
  const attributesOnly =
    system.hasAttributeHandles &&
    (flags & (CREATE.READ | CREATE.WRITE)) === 0 &&
    (flags & (CREATE.ATTR_READ | CREATE.ATTR_WRITE)) !== 0;
  const writes = (flags & CREATE.WRITE) !== 0 && !share.readOnly;
  const reads = (flags & CREATE.READ) !== 0 || !(flags & CREATE.WRITE || attributesOnly);
  const ifExists = flags & CREATE.IF_EXISTS_MASK;
  const meaningful =
    (reads || writes || attributesOnly) &&
    ifExists <= CREATE.OVERWRITE_IF_EXISTS &&
    (flags & CREATE.IF_NEW_MASK) <= CREATE.FAIL_IF_NEW &&
    (createsIfNew(flags) || ifExists === CREATE.OPEN_IF_EXISTS || (empties(flags) && writes));
  if (!meaningful) refuse(STATUS.INVALID_PARAMETER);
  return {
    reads,
    writes,
    appends: writes && (flags & CREATE.APPEND) !== 0,
    writesAttributes: writes || (flags & CREATE.ATTR_WRITE) !== 0,
    deniesRead: (flags & CREATE.DENY_READ) !== 0,
    deniesWrite: (flags & CREATE.DENY_WRITE) !== 0,
  };
}

function permissionsOfNewFile({ handle, info }: Request): number {
  if (info.mode === 0 && info.dos !== 0) return permissionsOfDos(info.dos);
  // Early guests left the mode uninitialised, and gave themselves away by a handle of 0.
  return (handle === 0n ? 0 : info.mode & 0o777) || 0o600;
}

const originOf = (client: Client, { share, path }: HostPath) => ({
  client,
  share,
  openedBy: path.slice(share.directory.length),
});

function openFile(call: Call, request: Request): Outcome {
  const { host, client, system } = call;
  const { flags } = request;
  const access = accessOf(call, request);
  host.handles.checkRoom();
  const ifExists = empties(flags) ? 'empty' : flags & CREATE.IF_EXISTS_MASK ? 'fail' : 'open';
  const permissions = permissionsOfNewFile(request);
  let opened;
  try {
    opened = system.openFile(client, request, { access, ifExists, creates: createsIfNew(flags), permissions });
  } catch (error) {
    const result = resultOf(error);
    const info = result === CREATE_RESULT.FILE_EXISTS ? attempt(() => system.lookUp(client, request)) : undefined;
    return { result, info: info && call.runnable(info) };
  }
  const { created, ...descriptor } = opened;
  const identity = fstatSync(descriptor.fd, { bigint: true });
  const file: OpenFile = { kind: 'file', ...originOf(client, request), identity, locks: [], ...descriptor, ...access };
  if (empties(flags) && request.info.size !== 0) attempt(() => system.resize(file, request.info.size));
  const ifOld = empties(flags) ? CREATE_RESULT.FILE_REPLACED : CREATE_RESULT.FILE_EXISTS;
  return {
    result: created ? CREATE_RESULT.FILE_CREATED : ifOld,
    handle: host.handles.add(file),
    info: call.runnable(system.describe(file)),
  };
}

function openDirectory({ host, client, system }: Call, request: Request): Outcome {
  const { flags } = request;
  host.handles.checkRoom();
  let result: number = CREATE_RESULT.FILE_EXISTS;
  if (createsIfNew(flags)) {
    try {
      system.makeDirectory(client, request);
      result = CREATE_RESULT.FILE_CREATED;
    } catch (error) {
      const status = statusOf(error);
      if ((flags & CREATE.IF_EXISTS_MASK) !== CREATE.OPEN_IF_EXISTS) return directoryNotOpened(status);
    }
  }
  try {
    const { entries, ...found } = system.openDirectory(client, request);
    const access = { reads: true, writes: false, deniesRead: false, deniesWrite: false };
    const listing = new Listing(entries);
    const directory: OpenDirectory = { kind: 'directory', ...originOf(client, request), listing, ...found, ...access };
    return { result, info: system.describe(directory), handle: host.handles.add(directory) };
  } catch (error) {
    const status = statusOf(error);
    return status === STATUS.ACCESS_DENIED ? { status, result } : directoryNotOpened(status);
  }
}

function directoryNotOpened(status: number): Outcome {
  if (status === STATUS.NOT_A_DIRECTORY) return { status, result: CREATE_RESULT.FILE_EXISTS };
  return { status, result: RESULT_OF_STATUS.get(status) ?? CREATE_RESULT.NO_RESULT };
}
