// The client that works on any host: stand-ins for functions 21 to 29, and a WRITE that tells the truth.
import { FsError, hasCode, ignoring } from '../base/errors';
import { MiB } from '../base/units';
import type { Transport } from '../hgcm/transport';
import { isUnanswered, statusError, type CallCounts } from './channel';
import { ShflClient, type Handle, type MapInfo } from './client';
import { CREATE, CREATE_RESULT, FEATURE, INFORMATION, MAP_INFO, NIL_HANDLE, type FunctionName } from './protocol';
import { STATUS } from './status';
import type { ObjectInfo } from './structures';

const STAND_IN_COPY_BYTES = 4 * MiB;

const STATUS_OF_RESULT = new Map<number, number>([
  [CREATE_RESULT.PATH_NOT_FOUND, STATUS.PATH_NOT_FOUND],
  [CREATE_RESULT.FILE_NOT_FOUND, STATUS.FILE_NOT_FOUND],
  [CREATE_RESULT.FILE_EXISTS, STATUS.ALREADY_EXISTS],
]);

export class PortableClient extends ShflClient {
  readonly #missing = new Set<FunctionName>();
  #writeReturnsOffset = false;

  static async connect(transport: Transport, counts: CallCounts = {}): Promise<PortableClient> {
    const client = new PortableClient(await ShflClient.openChannel(transport, counts));
    const { features } = await client.queryFeatures();
    client.#writeReturnsOffset = (features & FEATURE.WRITE_UPDATES_OFFSET) !== 0;
    return client;
  }

  /** CREATE for callers that want a handle or an error. */
  async open(root: number, path: string, flags: number, mode?: number): Promise<Handle & { info: ObjectInfo }> {
    const { handle, result, info } = await this.create(root, path, flags, mode);
    if (handle !== NIL_HANDLE && handle !== 0n) return { root, handle, info };
    const status = STATUS_OF_RESULT.get(result);
    if (status !== undefined) throw statusError('CREATE', status);
    throw new FsError('EPROTO', {
      operation: 'CREATE',
      reason: { kind: 'malformed-reply', detail: 'neither a handle nor a refusal' },
    });
  }

  /** Returns the bytes that were really written, which the host's own count overstates on a full disk. */
  async write(file: Handle, offset: number, data: Buffer): Promise<number> {
    const reply = await this.rawWrite(file, offset, data);
    const end = this.#writeReturnsOffset ? reply.end : await this.#sizeAfterWrite(file);
    return Math.max(0, Math.min(reply.count, end - offset));
  }

  /** For a handle opened with APPEND. Gives the bytes written and, where the host tells, the offset they went to. */
  async append(file: Handle, data: Buffer): Promise<{ count: number; offset: number | undefined }> {
    const { count, end } = await this.rawWrite(file, 0, data);
    return { count, offset: this.#writeReturnsOffset && end >= count ? end - count : undefined };
  }

  /** For a share that this client has mapped. An old host shows it only by refusing a mapping that disagrees. */
  isMappedCaseSensitive(root: number, name: string): Promise<boolean> {
    const ask = async () => ((await super.queryMapInfo(root)).flags & MAP_INFO.MAPPED_CASE_SENSITIVE) !== 0;
    const standIn = async () => {
      try {
        await this.unmapFolder(await this.mapFolder(name, true));
        return true;
      } catch (error) {
        if (error instanceof FsError && error.status === STATUS.INCOMPATIBLE_CONFIG) return false;
        throw error;
      }
    };
    return this.#either('QUERY_MAP_INFO', ask, standIn);
  }

  override queryFeatures() {
    return this.#either(
      'QUERY_FEATURES',
      () => super.queryFeatures(),
      () => ({ features: 0, lastFunction: 20 }),
    );
  }

  override queryMapInfo(root: number): Promise<MapInfo> {
    return this.#either(
      'QUERY_MAP_INFO',
      () => super.queryMapInfo(root),
      () => this.#probeShare(root),
    );
  }

  override setErrorStyle(style: number): Promise<void> {
    return this.#either(
      'SET_ERROR_STYLE',
      () => super.setErrorStyle(style),
      () => undefined,
    );
  }

  override setFileSize(file: Handle, size: number): Promise<void> {
    const standIn = () => this.setInformation(file, { size }, INFORMATION.SIZE).then(() => undefined);
    return this.#either('SET_FILE_SIZE', () => super.setFileSize(file, size), standIn);
  }

  override closeAndRemove(file: Handle, path: string, flags: number): Promise<void> {
    const standIn = () => this.close(file).then(() => this.remove(file.root, path, flags));
    return this.#either('CLOSE_AND_REMOVE', () => super.closeAndRemove(file, path, flags), standIn);
  }

  /** May copy less than was asked for; 0 means the end of the source. */
  override copyFilePart(from: Handle, to: Handle, offset: number, lengthBytes: number): Promise<number> {
    const standIn = async () => {
      const buffer = Buffer.allocUnsafe(Math.min(lengthBytes, STAND_IN_COPY_BYTES));
      const data = buffer.subarray(0, await this.read(from, offset, buffer));
      if (data.length > 0 && (await this.write(to, offset, data)) < data.length)
        throw statusError('WRITE', STATUS.DISK_FULL);
      return data.length;
    };
    return this.#either('COPY_FILE_PART', () => super.copyFilePart(from, to, offset, lengthBytes), standIn);
  }

  override copyFile(fromRoot: number, from: string, toRoot: number, to: string): Promise<void> {
    const standIn = async () => {
      const source = await this.open(fromRoot, from, CREATE.READ | CREATE.FAIL_IF_NEW);
      let target: Handle | undefined;
      try {
        const { mode, atime, mtime } = source.info;
        target = await this.open(toRoot, to, CREATE.WRITE | CREATE.FAIL_IF_EXISTS, mode);
        for (let offset = 0, count = -1; count !== 0; offset += count) {
          count = await this.copyFilePart(source, target, offset, STAND_IN_COPY_BYTES);
        }
        await this.setInformation(target, { mode, atime, mtime });
      } finally {
        await Promise.all([this.close(source), target && this.close(target)]);
      }
    };
    return this.#either('COPY_FILE', () => super.copyFile(fromRoot, from, toRoot, to), standIn);
  }

  /** The WRITE was carried out, so a failure here must not pass for its refusal. */
  async #sizeAfterWrite(file: Handle): Promise<number> {
    try {
      return (await this.getInformation(file)).size;
    } catch (error) {
      throw isUnanswered(error)
        ? error
        : new FsError('EINTR', { operation: 'WRITE', reason: { kind: 'outcome-unknown' } });
    }
  }

  /** An old host does not say whether links may be made, so that is left for SYMLINK to find out. */
  async #probeShare(root: number): Promise<MapInfo> {
    const name = await this.queryMapName(root);
    const volume = await this.volumeInformation(root).catch(ignoring('ENODEV', 'ENOENT'));
    let flags =
      MAP_INFO.SYMLINKS | MAP_INFO.WRITABLE | (volume?.caseSensitive === false ? 0 : MAP_INFO.HOST_CASE_SENSITIVE);
    try {
      // Creating the folder, which exists, gives no handle. A read-only share refuses before it looks.
      if (volume) await this.close(await this.open(root, '', CREATE.DIRECTORY | CREATE.FAIL_IF_EXISTS | CREATE.READ));
    } catch (error) {
      if (hasCode(error, 'EROFS')) flags &= ~MAP_INFO.WRITABLE;
      else ignoring('EEXIST', 'ENODEV', 'ENOENT', 'EPERM')(error);
    }
    return { name, mountPoint: '', flags, version: 0 };
  }

  async #either<T>(name: FunctionName, call: () => Promise<T>, standIn: () => T | Promise<T>): Promise<T> {
    if (this.#missing.has(name)) return standIn();
    try {
      return await call();
    } catch (error) {
      if (!hasCode(error, 'ENOSYS')) throw error;
      this.#missing.add(name);
      return standIn();
    }
  }
}
