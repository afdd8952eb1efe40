// One share on the host, by path. Keeps it mapped across reconnections and removals, and decides what to do about
// a call that got no answer: such a call may have been carried out, so only harmless ones are simply made again.
import { constants } from 'node:fs';
import { FsError, hasCode, ignoring, type Reason } from '../../base/errors';
import { CREATE, REMOVE, RENAME } from '../../shfl/protocol';
import { STATUS } from '../../shfl/status';
import type { ObjectInfo, VolumeInfo } from '../../shfl/structures';
import { typeOfMode } from '../attributes';
import { failure } from '../names';
import type { FileType, ShareInfo } from '../types';
import { isUnanswered, MAX_ATTEMPTS, type Connection, type Link } from './connection';
import type { Lease } from './handle-table';
import { describeShare, listShares } from './shares';

interface Mapping extends Link {
  root: number;
}

/** Looks at the host after an unanswered call. Gives the call's result if it took effect, or undefined to repeat it. */
export type Settle<T> = () => Promise<{ result: T } | undefined>;

// eslint-disable-next-line no-control-regex -- Windows refuses control characters too
const REFUSED_BY_WINDOWS = /[<>:"|?*\\\x01-\x1f]/;

/** The host takes paths from the share's root, with no leading slash. */
const onHost = (path: string): string => path.slice(1);

async function map(link: Link, name: string): Promise<Mapping> {
  // All clients of a share must agree on case, and another may have come first.
  const root = await link.client.mapFolder(name, true).catch((error: unknown) => {
    if (error instanceof FsError && error.status === STATUS.INCOMPATIBLE_CONFIG)
      return link.client.mapFolder(name, false);
    throw error;
  });
  return { client: link.client, handles: link.handles, root };
}

async function unmap({ client, root }: Mapping): Promise<void> {
  if (!client.lost) await client.unmapFolder(root).catch(() => undefined);
}

export class RemoteShare {
  /** Calls made for this share, by path or by handle. */
  calls = 0;
  #doubted = false;
  #remapping: Promise<Mapping> | undefined;

  private constructor(
    readonly connection: Connection,
    private mapping: Mapping,
    public info: ShareInfo,
  ) {}

  static map(connection: Connection, name: string): Promise<RemoteShare> {
    return connection.repeatable(async (link) => {
      const mapping = await map(link, name).catch(ignoring('ENOENT', 'EINVAL'));
      if (mapping) return new RemoteShare(connection, mapping, await describeShare(link.client, mapping.root));
      const offered = (await listShares(link.client)).map((share) => share.name);
      throw failure('ENOENT', { kind: 'share-missing', share: name, offered });
    });
  }

  unmap(): Promise<void> {
    return unmap(this.mapping);
  }

  async refreshInfo(): Promise<void> {
    this.info = await this.#call('/', ({ client, root }) => describeShare(client, root));
  }

  volume(): Promise<VolumeInfo> {
    return this.#call('/', ({ client, root }) => client.volumeInformation(root));
  }

  lookup(path: string): Promise<ObjectInfo | undefined> {
    return this.#call(path, ({ client, root }) => client.lookup(root, onHost(path)));
  }

  readlink(path: string): Promise<string> {
    return this.#call(path, ({ client, root }) => client.readlink(root, onHost(path)));
  }

  /** Opens what exists. `access` is CREATE's access and DIRECTORY bits. */
  open(path: string, access: number): Promise<Lease> {
    return this.#call(path, ({ handles, root }) => handles.open(root, onHost(path), access | CREATE.FAIL_IF_NEW));
  }

  /**
   * Creates exclusively. If no answer comes, an empty file or a folder of that name is taken to be ours,
   * unless the name was known to be in use.
   */
  create(path: string, access: number, mode: number, knownToExist: boolean): Promise<Lease> {
    const isDirectory = (access & CREATE.DIRECTORY) !== 0;
    // With no type bits, a mode of 0 would be taken as "not given".
    const hostMode = mode | (isDirectory ? constants.S_IFDIR : constants.S_IFREG);
    const settle = async () => {
      const found = await this.lookup(path);
      if (!found) return undefined;
      const looksNew = isDirectory
        ? typeOfMode(found.mode) === 'directory'
        : typeOfMode(found.mode) === 'file' && found.size === 0;
      if (knownToExist || !looksNew) throw failure('EEXIST');
      return { result: await this.open(path, access) };
    };
    return this.#call(
      path,
      ({ handles, root }) => handles.open(root, onHost(path), access | CREATE.FAIL_IF_EXISTS, hostMode),
      settle,
    );
  }

  remove(path: string, type: FileType): Promise<void> {
    const flags = type === 'directory' ? REMOVE.DIR : type === 'symlink' ? REMOVE.SYMLINK | REMOVE.FILE : REMOVE.FILE;
    const tookEffect = async () => !(await this.lookup(path));
    return this.#destroy(path, ({ client, root }) => client.remove(root, onHost(path), flags), tookEffect);
  }

  /** A folder never replaces: the host would delete a file that stood in its way. */
  rename(from: string, to: string, type: FileType, replace: boolean): Promise<void> {
    const flags = type === 'directory' ? RENAME.DIR : RENAME.FILE | (replace ? RENAME.REPLACE : 0);
    const tookEffect = async () => !(await this.lookup(from)) && (await this.lookup(to)) !== undefined;
    return this.#destroy(to, ({ client, root }) => client.rename(root, onHost(from), onHost(to), flags), tookEffect);
  }

  symlink(path: string, target: string): Promise<ObjectInfo> {
    const settle = async () => {
      const found = await this.lookup(path);
      const isOurs = found && typeOfMode(found.mode) === 'symlink' && (await this.readlink(path)) === target;
      return isOurs ? { result: found } : undefined;
    };
    return this.#call(path, ({ client, root }) => client.symlink(root, onHost(path), target), settle);
  }

  /** Adds what the host's status means for this share. */
  withReason(error: unknown, path = ''): unknown {
    if (!(error instanceof FsError) || error.reason) return error;
    const share = this.info.name;
    const character = REFUSED_BY_WINDOWS.exec(path)?.[0];
    const reasons: Record<number, Reason | undefined> = {
      [STATUS.ACCESS_DENIED]: { kind: 'host-denied' },
      [STATUS.WRITE_PROTECT]: { kind: 'share-read-only', share },
      [STATUS.NOT_FOUND]: { kind: 'share-gone', share },
      [STATUS.SHARING_VIOLATION]: { kind: 'host-busy' },
      [STATUS.INVALID_NAME]: character === undefined ? undefined : { kind: 'refused-character', character },
      [STATUS.FILENAME_TOO_LONG]: {
        kind: 'too-long',
        what: 'path',
        bytes: Buffer.byteLength(path),
        limitBytes: undefined,
      },
    };
    return error.with({ reason: reasons[error.status ?? STATUS.SUCCESS] });
  }

  /**
   * Sends a removal or a rename at once, and only once. After a wait for the host, or a lost answer, the name may mean
   * another file than the caller saw, so the caller gets ESTALE and must look again.
   */
  async #destroy(path: string, send: (mapping: Mapping) => Promise<void>, tookEffect: () => Promise<boolean>) {
    const lookAgain = () => failure('ESTALE', { kind: 'outcome-unknown' });
    const seenThrough = this.mapping;
    await this.#call(
      path,
      (mapping) => (mapping === seenThrough ? send(mapping) : Promise.reject(lookAgain())),
      async () => ((await tookEffect()) ? { result: undefined } : Promise.reject(lookAgain())),
    );
  }

  async #call<T>(path: string, action: (mapping: Mapping) => Promise<T>, settle?: Settle<T>): Promise<T> {
    for (let attempt = 1, remapped = false; ; attempt++) {
      const mapping = this.#doubted || this.mapping.client.lost ? await this.#remap() : this.mapping;
      try {
        this.calls++;
        return await action(mapping);
      } catch (error) {
        if (hasCode(error, 'ENODEV') && !remapped) {
          // The share was removed, and may have been added again under another root.
          this.#doubted = remapped = true;
          continue;
        }
        if (!isUnanswered(error)) throw this.withReason(error, path);
        const settled = await settle?.();
        if (settled) return settled.result;
        if (attempt >= MAX_ATTEMPTS) throw error;
      }
    }
  }

  /** The old mapping is kept until a new one stands, so that its root cannot come to mean another share. */
  #remap(): Promise<Mapping> {
    const remap = async (link: Link) => {
      const mapping = await map(link, this.info.name).catch(ignoring('ENOENT'));
      if (!mapping) throw failure('ENODEV', { kind: 'share-gone', share: this.info.name });
      this.info = await describeShare(link.client, mapping.root);
      const previous = this.mapping;
      this.mapping = mapping;
      this.#doubted = false;
      await unmap(previous);
      return mapping;
    };
    return (this.#remapping ??= this.connection.repeatable(remap).finally(() => (this.#remapping = undefined)));
  }
}
