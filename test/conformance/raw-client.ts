// Bare calls that hide nothing of a reply, where the real client would turn it into a value or an error.
import type { Parameter, Transport } from '../../electron/hgcm/transport';
import {
  CREATE,
  FUNCTION,
  INFORMATION,
  NIL_HANDLE,
  SERVICE_NAME,
  type FunctionName,
} from '../../electron/shfl/protocol';
import {
  CREATE_PARMS,
  decodeDirInfos,
  encodeString,
  OBJECT_INFO,
  stringRoom,
  VOLUME_INFO,
  type ObjectInfo,
} from '../../electron/shfl/structures';
import { startHost, type HostOptions } from '../support/host';

/** A number is a u32, a bigint a u64, text an SHFLSTRING, and a buffer goes both ways. */
type Argument = number | bigint | string | Buffer;

function toParameter(value: Argument): Parameter {
  if (typeof value === 'number') return { type: 'u32', value };
  if (typeof value === 'bigint') return { type: 'u64', value };
  return typeof value === 'string' ? { type: 'in', value: encodeString(value) } : { type: 'inout', value };
}

export const OPEN_READ = CREATE.READ | CREATE.FAIL_IF_NEW;
export const OPEN_WRITE = CREATE.READ | CREATE.WRITE;

/** A UTF-8 client that has mapped `share`, which is root 0. */
export async function rawClient(transport: Transport, { seesLinks = true } = {}) {
  const { clientId } = await transport.connect(SERVICE_NAME);
  async function call(name: FunctionName, ...values: Argument[]) {
    const { status, parameters } = await transport.call(clientId, FUNCTION[name], values.map(toParameter));
    return { status, values: parameters.map(({ value }) => value) };
  }
  const status = async (name: FunctionName, ...values: Argument[]) => (await call(name, ...values)).status;

  async function create(path: string, flags: number) {
    const parms = CREATE_PARMS.encode({ handle: NIL_HANDLE, flags, info: { mode: 0o644 } });
    return { status: await status('CREATE', 0, path, parms), ...CREATE_PARMS.read(parms) };
  }

  await call('SET_UTF8');
  if (seesLinks) await call('SET_SYMLINKS');
  await call('MAP_FOLDER', 'share', 0, '/'.charCodeAt(0), 1);
  return {
    transport,
    clientId,
    call,
    status,
    create,
    lookUp: (path: string) => create(path, CREATE.LOOKUP),
    async open(path: string, flags = OPEN_READ) {
      const opened = await create(path, flags);
      if (opened.handle === NIL_HANDLE) throw new Error(`${path} did not open: ${opened.status}, ${opened.result}`);
      return opened.handle;
    },
    async read(handle: bigint, offset: number, sizeBytes: number) {
      const buffer = Buffer.alloc(sizeBytes);
      const { status, values } = await call('READ', 0, handle, BigInt(offset), sizeBytes, buffer);
      return { status, text: buffer.toString('utf8', 0, Number(values[3])) };
    },
    async write(handle: bigint, offset: number, text: string) {
      const { status, values } = await call('WRITE', 0, handle, BigInt(offset), text.length, Buffer.from(text));
      return { status, offset: Number(values[2]), bytes: values[3] };
    },
    async list(handle: bigint, { roomBytes = 65_536, filter = Buffer.alloc(0) as Argument } = {}) {
      const buffer = Buffer.alloc(roomBytes);
      const { status, values } = await call('LIST', 0, handle, 0, roomBytes, filter, buffer, 0, 0);
      return { status, bytes: values[3], buffer, entries: decodeDirInfos(buffer, Number(values[7])) };
    },
    async setInfo(handle: bigint, info: Partial<ObjectInfo>) {
      const buffer = OBJECT_INFO.encode(info);
      const flags = INFORMATION.SET | INFORMATION.FILE;
      return {
        status: await status('INFORMATION', 0, handle, flags, buffer.length, buffer),
        ...OBJECT_INFO.read(buffer),
      };
    },
    async getInfo(handle: bigint) {
      const buffer = OBJECT_INFO.encode({});
      await call('INFORMATION', 0, handle, INFORMATION.FILE, buffer.length, buffer);
      return OBJECT_INFO.read(buffer);
    },
    async volume() {
      const buffer = VOLUME_INFO.encode({});
      await call('INFORMATION', 0, 0n, INFORMATION.VOLUME, buffer.length, buffer);
      return VOLUME_INFO.read(buffer);
    },
    async mapInfo(root: number) {
      const { values } = await call('QUERY_MAP_INFO', root, stringRoom(256), stringRoom(256), 0n, 0);
      return { flags: Number(values[3]), version: values[4] };
    },
  };
}

export async function hostAndClient(options?: HostOptions) {
  const started = startHost(options);
  return { ...started, client: await rawClient(started.host.attach()) };
}
