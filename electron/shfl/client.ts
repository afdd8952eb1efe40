// The shared-folder service, one method per function. It speaks UTF-8 with "/" between names, and repeats nothing.
import { Malformed, type Some } from '../base/struct';
import type { Transport } from '../hgcm/transport';
import { bufferIn, bufferInOut, bufferOut, Channel, string, u32, u64, type CallCounts } from './channel';
import { CREATE, CREATE_RESULT, INFORMATION, MAX_SHARES, NIL_HANDLE, QUERY_MAPPINGS } from './protocol';
import { STATUS } from './status';
import {
  CREATE_PARMS,
  decodeDirInfos,
  decodeString,
  MAPPING,
  OBJECT_INFO,
  stringRoom,
  VOLUME_INFO,
  type CreateParms,
  type DirInfo,
  type ObjectInfo,
  type VolumeInfo,
} from './structures';

/** An open file or directory on the host. */
export interface Handle {
  root: number;
  handle: bigint;
}

export interface MapInfo {
  name: string;
  mountPoint: string;
  /** MAP_INFO bits. */
  flags: number;
  version: number;
}

export interface ListReply {
  entries: DirInfo[];
  more: boolean;
  /** The call stopped at a name that is not valid Unicode, and passed over it. */
  skippedName: boolean;
}

const DELIMITER = '/'.charCodeAt(0);
const TEXT_ROOM_BYTES = 4096 + 1;
const NO_BUFFER = Buffer.alloc(0);
const BAD_NAME_STATUSES: number[] = [
  STATUS.CODE_POINT_SURROGATE,
  STATUS.CODE_POINT_ENDIAN_INDICATOR,
  STATUS.NO_TRANSLATION,
  STATUS.INVALID_UTF16_ENCODING,
];

function checkedCount(count: number, limit: number): number {
  if (count < 0 || count > limit) throw new Malformed(`a count of ${count} where at most ${limit} is possible`);
  return count;
}

/** The wire holds nanoseconds in 64 bits: 1677 to 2262. The bounds are whole seconds, which every host can keep. */
const LATEST_NS = 9_223_372_035_000_000_000n;

const clampedTime = (ns: bigint | undefined): bigint | undefined =>
  ns === undefined ? undefined : ns > LATEST_NS ? LATEST_NS : ns < -LATEST_NS ? -LATEST_NS : ns;

export class ShflClient {
  readonly #channel: Channel;

  protected constructor(channel: Channel) {
    this.#channel = channel;
  }

  protected static async openChannel(transport: Transport, counts: CallCounts): Promise<Channel> {
    const channel = await Channel.connect(transport, counts);
    await channel.do('SET_UTF8', []);
    return channel;
  }

  get lost(): boolean {
    return this.#channel.lost;
  }

  disconnect(): Promise<void> {
    return this.#channel.disconnect();
  }

  /** Makes lookups and listings describe links instead of their targets. There is no way back. */
  setSymlinks(): Promise<void> {
    return this.#channel.do('SET_SYMLINKS', []);
  }

  setErrorStyle(style: number): Promise<void> {
    return this.#channel.do('SET_ERROR_STYLE', [u32(style), u32(0)]);
  }

  queryFeatures(): Promise<{ features: number; lastFunction: number }> {
    return this.#channel.call('QUERY_FEATURES', [u64(0), u32(0)], ([features, lastFunction]) => ({
      features: Number(BigInt.asUintN(32, features)),
      lastFunction,
    }));
  }

  /** The root of every share. */
  queryMappings(): Promise<number[]> {
    const room = bufferOut(Buffer.alloc(MAX_SHARES * MAPPING.sizeBytes));
    return this.#channel.call(
      'QUERY_MAPPINGS',
      [u32(QUERY_MAPPINGS.UTF8), u32(MAX_SHARES), room],
      ([, count, mappings]) =>
        Array.from(
          { length: checkedCount(count, MAX_SHARES) },
          (_, index) => MAPPING.read(mappings, index * MAPPING.sizeBytes).root,
        ),
    );
  }

  queryMapName(root: number): Promise<string> {
    return this.#channel.call('QUERY_MAP_NAME', [u32(root), bufferInOut(stringRoom(TEXT_ROOM_BYTES))], ([, name]) =>
      decodeString(name),
    );
  }

  queryMapInfo(root: number): Promise<MapInfo> {
    const room = () => bufferInOut(stringRoom(TEXT_ROOM_BYTES));
    return this.#channel.call(
      'QUERY_MAP_INFO',
      [u32(root), room(), room(), u64(0), u32(0)],
      ([, name, mountPoint, flags, version]) => ({
        name: decodeString(name),
        mountPoint: decodeString(mountPoint),
        flags: Number(BigInt.asUintN(32, flags)),
        version,
      }),
    );
  }

  /** Blocks while `version` is current. The host grants only 64 blocking waits in the life of the VM: prefer to poll. */
  waitForMappingsChanges(version: number): Promise<number> {
    return this.#channel.call('WAIT_FOR_MAPPINGS_CHANGES', [u32(version)], ([latest]) => latest, {
      accept: [STATUS.CANCELLED],
    });
  }

  cancelMappingsChangesWaits(): Promise<void> {
    return this.#channel.do('CANCEL_MAPPINGS_CHANGES_WAITS', []);
  }

  mapFolder(name: string, caseSensitive: boolean): Promise<number> {
    return this.#channel.call(
      'MAP_FOLDER',
      [string(name), u32(0), u32(DELIMITER), u32(Number(caseSensitive))],
      ([, root]) => root,
    );
  }

  mapFolderOld(name: string): Promise<number> {
    return this.#channel.call('MAP_FOLDER_OLD', [string(name), u32(0), u32(DELIMITER)], ([, root]) => root);
  }

  unmapFolder(root: number): Promise<void> {
    return this.#channel.do('UNMAP_FOLDER', [u32(root)]);
  }

  /** Success does not mean that it opened: `handle` may be NIL, and `result` then says why. */
  create(root: number, path: string, flags: number, mode = 0): Promise<CreateParms> {
    const parms = bufferInOut(CREATE_PARMS.encode({ handle: NIL_HANDLE, flags, info: { mode } }));
    const countAs = flags & CREATE.LOOKUP ? 'CREATE_LOOKUP' : 'CREATE';
    return this.#channel.call('CREATE', [u32(root), string(path), parms], ([, , reply]) => CREATE_PARMS.read(reply), {
      countAs,
    });
  }

  async lookup(root: number, path: string): Promise<ObjectInfo | undefined> {
    const { result, info } = await this.create(root, path, CREATE.LOOKUP | CREATE.FAIL_IF_NEW);
    return result === CREATE_RESULT.FILE_EXISTS ? info : undefined;
  }

  close({ root, handle }: Handle): Promise<void> {
    return this.#channel.do('CLOSE', [u32(root), u64(handle)]);
  }

  read({ root, handle }: Handle, offset: number, into: Buffer): Promise<number> {
    return this.#channel.call(
      'READ',
      [u32(root), u64(handle), u64(offset), u32(into.length), bufferOut(into)],
      ([, , , count, data]) => checkedCount(count, data.length),
    );
  }

  /** The reply as it stands. After a short write `count` is still the full one, except when appending. */
  protected rawWrite({ root, handle }: Handle, offset: number, data: Buffer): Promise<{ count: number; end: number }> {
    return this.#channel.call(
      'WRITE',
      [u32(root), u64(handle), u64(offset), u32(data.length), bufferIn(data)],
      ([, , end, count]) => ({
        count: checkedCount(count, data.length),
        end: Number(end),
      }),
    );
  }

  /** A Unix host succeeds without locking anything. */
  lock({ root, handle }: Handle, offset: number, lengthBytes: number, flags: number): Promise<void> {
    return this.#channel.do('LOCK', [u32(root), u64(handle), u64(offset), u64(lengthBytes), u32(flags)]);
  }

  /** The next entries of the handle's own directory, `.` and `..` among them. */
  /** A `filter` is a path from the share's root, and stays with the handle. */
  list({ root, handle }: Handle, bufferBytes: number, filter?: string): Promise<ListReply> {
    const room = bufferOut(Buffer.allocUnsafe(bufferBytes));
    const pattern = filter === undefined ? bufferIn(NO_BUFFER) : string(filter);
    return this.#channel.call(
      'LIST',
      [u32(root), u64(handle), u32(0), u32(bufferBytes), pattern, room, u32(0), u32(0)],
      ([, , , usedBytes, , buffer, more, count], status) => {
        if (status === STATUS.NO_MORE_FILES) return { entries: [], more: false, skippedName: false };
        // A bad name fails the call with no byte count, yet the entries before it are there and will not come again.
        if (status < 0) return { entries: decodeDirInfos(buffer, count), more: true, skippedName: true };
        if (count === 0 && (more !== 0 || status === STATUS.MORE_THAN_FITS))
          throw new Malformed('a listing that does not advance');
        const entries = decodeDirInfos(buffer.subarray(0, checkedCount(usedBytes, buffer.length)), count);
        return { entries, more: more !== 0, skippedName: false };
      },
      { accept: [STATUS.NO_MORE_FILES, ...BAD_NAME_STATUSES] },
    );
  }

  async getInformation(file: Handle): Promise<ObjectInfo> {
    return this.#information(file, INFORMATION.GET | INFORMATION.FILE, OBJECT_INFO);
  }

  /** A field of 0 is left alone. Failure to set one is still success, so compare the answer. */
  setInformation(file: Handle, change: Some<ObjectInfo>, what: number = INFORMATION.FILE): Promise<ObjectInfo> {
    const [atime, mtime] = [clampedTime(change.atime), clampedTime(change.mtime)];
    // Copying an object is slow enough to show in `tar`, which sets the attributes of each file twice.
    const fits = atime === change.atime && mtime === change.mtime;
    const sent = OBJECT_INFO.encode(fits ? change : { ...change, atime, mtime });
    return this.#information(file, INFORMATION.SET | what, OBJECT_INFO, sent);
  }

  volumeInformation(root: number): Promise<VolumeInfo> {
    return this.#information({ root, handle: 0n }, INFORMATION.GET | INFORMATION.VOLUME, VOLUME_INFO);
  }

  setFileSize({ root, handle }: Handle, sizeBytes: number): Promise<void> {
    return this.#channel.do('SET_FILE_SIZE', [u32(root), u64(handle), u64(sizeBytes)]);
  }

  flush({ root, handle }: Handle): Promise<void> {
    return this.#channel.do('FLUSH', [u32(root), u64(handle)]);
  }

  remove(root: number, path: string, flags: number): Promise<void> {
    return this.#channel.do('REMOVE', [u32(root), string(path), u32(flags)]);
  }

  closeAndRemove({ root, handle }: Handle, path: string, flags: number): Promise<void> {
    return this.#channel.do('CLOSE_AND_REMOVE', [u32(root), string(path), u32(flags), u64(handle)]);
  }

  rename(root: number, from: string, to: string, flags: number): Promise<void> {
    return this.#channel.do('RENAME', [u32(root), string(from), string(to), u32(flags)]);
  }

  readlink(root: number, path: string): Promise<string> {
    return this.#channel.call(
      'READLINK',
      [u32(root), string(path), bufferOut(Buffer.alloc(TEXT_ROOM_BYTES))],
      ([, , target]) => {
        if (!target.includes(0)) throw new Malformed('a link target without an end');
        return target.toString('utf8', 0, target.indexOf(0));
      },
    );
  }

  /** Hosts before 7.1 allow this on a read-only share: check MAP_INFO.WRITABLE first. */
  symlink(root: number, path: string, target: string): Promise<ObjectInfo> {
    const room = bufferOut(Buffer.alloc(OBJECT_INFO.sizeBytes));
    return this.#channel.call('SYMLINK', [u32(root), string(path), string(target), room], ([, , , info]) =>
      OBJECT_INFO.read(info),
    );
  }

  /** Holds up the host's one thread for the whole file, and before 7.1 ignores that a share is read-only. */
  copyFile(fromRoot: number, from: string, toRoot: number, to: string): Promise<void> {
    return this.#channel.do('COPY_FILE', [u32(fromRoot), string(from), u32(toRoot), string(to), u32(0)]);
  }

  /** Takes one offset for both files, because a Linux host swaps the two. Returns the bytes copied. */
  copyFilePart(from: Handle, to: Handle, offset: number, lengthBytes: number): Promise<number> {
    const side = ({ root, handle }: Handle) => [u32(root), u64(handle), u64(offset)] as const;
    return this.#channel.call('COPY_FILE_PART', [...side(from), ...side(to), u64(lengthBytes), u32(0)], (values) =>
      checkedCount(Number(values[6]), lengthBytes),
    );
  }

  #information<T>(
    { root, handle }: Handle,
    flags: number,
    shape: { sizeBytes: number; read(buffer: Buffer): T },
    sent?: Buffer,
  ) {
    const buffer = sent ? bufferInOut(sent) : bufferOut(Buffer.alloc(shape.sizeBytes));
    return this.#channel.call(
      'INFORMATION',
      [u32(root), u64(handle), u32(flags), u32(shape.sizeBytes), buffer],
      (values) => shape.read(values[4]),
    );
  }
}
