// The shared-folder service: which function has which parameters, and who carries it out.
import type { Parameter, Reply } from '../../hgcm/transport';
import { CREATE, FUNCTION, type FunctionName } from '../../shfl/protocol';
import { STATUS } from '../../shfl/status';
import { CREATE_HEAD, CREATE_PARMS } from '../../shfl/structures';
import { Call, unanswered, type Service } from './call';
import type { HostState } from '../state/host-state';
import type { Client } from '../state/client';
import { copyFile, copyFilePart } from './functions/copy';
import { create } from './functions/create';
import { close, flush, lock, read, setFileSize, write } from './functions/file-io';
import { information } from './functions/information';
import { list } from './functions/list';
import { closeAndRemove, readLink, remove, rename, symlink } from './functions/names';
import * as session from './functions/session';
import { attempt, statusOf } from '../refusal';
import { checkedText } from '../strings';

/** A path is a buffer and a handle a u64; they are named apart so that faults can be aimed at a file. */
type Slot = 'u32' | 'u64' | 'buffer' | 'path' | 'handle';

interface ServiceFunction {
  /** Returns the status, unless that is plain success. */
  run: ((call: Call) => void) | ((call: Call) => number | Promise<number>);
  /** Left out where any parameters will do. */
  slots?: Slot[];
  /** Says what is wrong with its parameters, where older functions say only INVALID_PARAMETER. */
  precise?: true;
}

const FUNCTIONS: Record<FunctionName, ServiceFunction> = {
  QUERY_MAPPINGS: { run: session.queryMappings, slots: ['u32', 'u32', 'buffer'] },
  QUERY_MAP_NAME: { run: session.queryMapName, slots: ['u32', 'buffer'] },
  CREATE: { run: create, slots: ['u32', 'path', 'buffer'] },
  CLOSE: { run: close, slots: ['u32', 'handle'] },
  READ: { run: read, slots: ['u32', 'handle', 'u64', 'u32', 'buffer'], precise: true },
  WRITE: { run: write, slots: ['u32', 'handle', 'u64', 'u32', 'buffer'], precise: true },
  LOCK: { run: lock, slots: ['u32', 'handle', 'u64', 'u64', 'u32'] },
  LIST: { run: list, slots: ['u32', 'handle', 'u32', 'u32', 'buffer', 'buffer', 'u32', 'u32'] },
  INFORMATION: { run: information, slots: ['u32', 'handle', 'u32', 'u32', 'buffer'] },
  REMOVE: { run: remove, slots: ['u32', 'path', 'u32'], precise: true },
  MAP_FOLDER_OLD: { run: session.mapFolderOld, slots: ['buffer', 'u32', 'u32'] },
  UNMAP_FOLDER: { run: session.unmapFolder, slots: ['u32'] },
  RENAME: { run: rename, slots: ['u32', 'path', 'path', 'u32'] },
  FLUSH: { run: flush, slots: ['u32', 'handle'] },
  SET_UTF8: { run: session.setUtf8 },
  MAP_FOLDER: { run: session.mapFolder, slots: ['buffer', 'u32', 'u32', 'u32'] },
  READLINK: { run: readLink, slots: ['u32', 'path', 'buffer'] },
  SYMLINK: { run: symlink, slots: ['u32', 'path', 'buffer', 'buffer'] },
  SET_SYMLINKS: { run: session.setSymlinks },
  QUERY_MAP_INFO: { run: session.queryMapInfo, slots: ['u32', 'buffer', 'buffer', 'u64', 'u32'] },
  WAIT_FOR_MAPPINGS_CHANGES: { run: session.waitForMappingsChanges, slots: ['u32'] },
  CANCEL_MAPPINGS_CHANGES_WAITS: { run: session.cancelMappingsChangesWaits, slots: [] },
  SET_FILE_SIZE: { run: setFileSize, slots: ['u32', 'handle', 'u64'], precise: true },
  QUERY_FEATURES: { run: session.queryFeatures, slots: ['u64', 'u32'], precise: true },
  COPY_FILE: { run: copyFile, slots: ['u32', 'path', 'u32', 'path', 'u32'], precise: true },
  COPY_FILE_PART: {
    run: copyFilePart,
    slots: ['u32', 'handle', 'u64', 'u32', 'handle', 'u64', 'u64', 'u32'],
    precise: true,
  },
  CLOSE_AND_REMOVE: { run: closeAndRemove, slots: ['u32', 'path', 'u32', 'handle'], precise: true },
  SET_ERROR_STYLE: { run: session.setErrorStyle, slots: ['u32', 'u32'], precise: true },
};

const NAME_OF_NUMBER = new Map(
  Object.entries(FUNCTION).map(([name, number]) => [number as number, name as FunctionName]),
);

function fits(slot: Slot, parameter: Parameter | undefined): boolean {
  if (slot === 'buffer' || slot === 'path') return typeof parameter?.value === 'object';
  return parameter?.type === (slot === 'handle' ? 'u64' : slot);
}

/** Everything is done by the time this returns, but for a wait that blocks. */
export function carryOut(
  host: Service,
  client: Client,
  functionNumber: number,
  parameters: Parameter[],
): Reply | Promise<Reply> {
  const refused = (status: number) => ({ status, parameters: unanswered(parameters) });
  const name = NAME_OF_NUMBER.get(functionNumber);
  if (!name || (host.behaviour.old && functionNumber > FUNCTION.SET_SYMLINKS)) return refused(STATUS.NOT_IMPLEMENTED);
  const { run, slots, precise } = FUNCTIONS[name];
  if (slots && slots.length !== parameters.length)
    return refused(precise ? STATUS.WRONG_PARAMETER_COUNT : STATUS.INVALID_PARAMETER);
  if (slots?.some((slot, index) => !fits(slot, parameters[index])))
    return refused(precise ? STATUS.WRONG_PARAMETER_TYPE : STATUS.INVALID_PARAMETER);

  const call = new Call(host, client, parameters);
  const reply = (status: number) => ({ status, parameters: call.reply });
  try {
    const outcome = run(call);
    return outcome instanceof Promise ? outcome.then(reply) : reply(outcome ?? STATUS.SUCCESS);
  } catch (error) {
    return reply(statusOf(error));
  }
}

/** A lookup goes by a name of its own, since it opens nothing. */
export type CallName = FunctionName | 'CREATE_LOOKUP' | 'UNKNOWN';

export function callName(functionNumber: number, parameters: Parameter[]): CallName {
  const parms = functionNumber === FUNCTION.CREATE ? parameters[2]?.value : undefined;
  if (
    typeof parms === 'object' &&
    parms.length === CREATE_PARMS.sizeBytes &&
    CREATE_HEAD.read(parms).flags & CREATE.LOOKUP
  )
    return 'CREATE_LOOKUP';
  return NAME_OF_NUMBER.get(functionNumber) ?? 'UNKNOWN';
}

const SET_UP_CALL = /MAP|^SET_(UTF8|SYMLINKS|ERROR_STYLE)$|^(QUERY_FEATURES|UNKNOWN)$/;

/** False for the calls that set a client up, list and map shares, or only probe. */
export const isFileCall = (name: string): boolean => !SET_UP_CALL.test(name);

/** The paths that a call names or that its handles were opened by, from the share's root with no leading slash. */
export function pathsOfCall(
  host: HostState,
  client: Client,
  functionNumber: number,
  parameters: Parameter[],
): string[] {
  const name = NAME_OF_NUMBER.get(functionNumber);
  const slots = (name && FUNCTIONS[name].slots) ?? [];
  return parameters.flatMap(({ value }, index) => {
    let path;
    if (slots[index] === 'path' && typeof value === 'object') path = attempt(() => checkedText(value, client.encoding));
    if (slots[index] === 'handle' && typeof value === 'bigint') path = host.handles.find(client, value)?.openedBy;
    return path?.replace(/^\/+/, '') ?? [];
  });
}
