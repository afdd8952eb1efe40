// One share on the host, by path. Keeps it mapped across reconnections and removals, and decides what to do about
// a call that got no answer: such a call may have been carried out, so only harmless ones are simply made again.
import { constants } from 'node:fs';
import { FsError, hasCode, ignoring, type Reason } from '../../base/errors';
import type { Version } from '../../base/identity';
import { refusedCharacterIn } from '../../base/name-limits';
import { isUnanswered, statusError } from '../../shfl/channel';
import { CREATE, REMOVE, RENAME } from '../../shfl/protocol';
import { STATUS } from '../../shfl/status';
import type { ObjectInfo, VolumeInfo } from '../../shfl/structures';
import { OWNER_READ_WRITE, typeOfMode, versionOf } from '../attributes';
import { checkUnalteredByWindows, failure, tooLongForHost } from '../names';
import type { FileType, ShareInfo } from '../types';
import { MAX_ATTEMPTS, type Connection, type Link } from './connection';
import { fateOfRemoval, fateOfRename, type Fate, type RenameSides } from './fate';
import { giveUp, type Lease } from './handle-table';
import type { Mapping } from './mappings';
import { describeShare, listShares, type Description } from './shares';
import { OUT_OF_HANDLES } from './traffic';

/** The way to a share. A new one is made whenever the share had to be found again. */
interface Route extends Link {
  root: number;
  mapping: Mapping;
}

/** Looks at the host after an unanswered call. Gives the call's result if it took effect, or undefined to repeat it. */
export type Settle<T> = () => Promise<{ result: T } | undefined>;

/** What the maker of a name can tell about it, for judging a call that got no answer. */
export interface NewName {
  path: string;
  knownToExist: boolean;
  /** Whether its folder lists exactly this spelling. */
  isListed: () => Promise<boolean>;
}

/** The host takes paths from the share's root, with no leading slash. */
const onHost = (path: string): string => path.slice(1);

const hasCase = (path: string): boolean => /\p{Cased}/u.test(path.slice(path.lastIndexOf('/')));

/** Undefined if the host has no live share of that name. */
async function findShare(link: Link, name: string): Promise<[Route, Description] | undefined> {
  const { client, handles, mappings } = link;
  const mapping = await mappings.acquire(name).catch(ignoring('ENOENT', 'EINVAL'));
  if (!mapping) return undefined;
  try {
    return [{ client, handles, mappings, mapping, root: mapping.root }, await describeShare(link, mapping)];
  } catch (error) {
    await mappings.release(mapping);
    throw error;
  }
}

export class RemoteShare {
  /** Calls made for this share, by path or by handle. */
  calls = 0;
  /** Of the host's own file system. Otherwise names are exact, even while the share is mapped to ignore case. */
  readonly hostIgnoresCase: boolean;
  #route: Route;
  #info: ShareInfo;
  #doubted = false;
  #rerouting: Promise<Route> | undefined;

  private constructor(
    readonly connection: Connection,
    route: Route,
    { info, hostIgnoresCase }: Description,
  ) {
    this.#route = route;
    this.#info = info;
    this.hostIgnoresCase = hostIgnoresCase;
  }

  static map(connection: Connection, name: string): Promise<RemoteShare> {
    return connection.repeatable(async (link) => {
      const found = await findShare(link, name);
      if (found) return new RemoteShare(connection, ...found);
      const offered = (await listShares(link)).map(({ info }) => info.name);
      throw failure('ENOENT', { kind: 'share-missing', share: name, offered });
    });
  }

  /** As the host last told it. */
  get info(): ShareInfo {
    const caseSensitive = !this.hostIgnoresCase && this.#route.mapping.matchesCase;
    if (caseSensitive !== this.#info.caseSensitive) this.#info = { ...this.#info, caseSensitive };
    return this.#info;
  }

  /** No other host says that it ignores case. */
  get isWindows(): boolean {
    return this.hostIgnoresCase;
  }

  unmap(): Promise<void> {
    return this.#route.mappings.release(this.#route.mapping);
  }

  /** Takes in what a listing of the shares says of the live share with this name. */
  learn({ root, info }: Description): void {
    this.#info = info;
    if (root !== this.#route.root) this.#doubted = true;
  }

  async refreshInfo(): Promise<void> {
    this.#info = (await this.#call('/', (route) => describeShare(route, route.mapping))).info;
  }

  volume(): Promise<VolumeInfo> {
    return this.#call('/', ({ client, root }) => client.volumeInformation(root));
  }

  lookup(path: string): Promise<ObjectInfo | undefined> {
    return this.#call(path, ({ client, root }) => client.lookup(root, onHost(path)));
  }

  /**
   * A restore makes the share ignore case without notice, so whatever is found may have another spelling. Unless the
   * caller knows the object by this name already, the host is asked afterwards whether case still mattered.
   */
  async lookupExactly(
    path: string,
    isFamiliar: (info: ObjectInfo) => boolean,
  ): Promise<{ info: ObjectInfo | undefined; mayBeTwin: boolean }> {
    for (let attempt = 1; ; attempt++) {
      const wasExact = this.watchCase();
      const info = await this.lookup(path);
      if (!info || !hasCase(path) || isFamiliar(info) || (await wasExact())) return { info, mayBeTwin: false };
      if (!this.info.caseSensitive || attempt === MAX_ATTEMPTS) return { info, mayBeTwin: true };
    }
  }

  async readlink(path: string): Promise<string> {
    return this.#plainTarget(
      await this.#call(path, ({ client, root }) => client.readlink(root, this.#unaltered(path))),
    );
  }

  /** Opens what exists. `access` is CREATE's access and DIRECTORY bits. */
  async open(path: string, access: number): Promise<Lease> {
    const open = (flags: number) => this.#call(path, (route) => this.#open(route, path, flags | CREATE.FAIL_IF_NEW));
    try {
      return await open(access);
    } catch (error) {
      const setsOnlyAttributes = access & CREATE.ATTR_WRITE && !(access & (CREATE.READ | CREATE.WRITE));
      if (!this.isWindows || !setsOnlyAttributes || !hasCode(error, 'EPERM')) throw error;
      // Wine gives no such handle on a read-only file, but sets attributes through one that reads.
      return open((access & ~CREATE.ATTR_WRITE) | CREATE.READ);
    }
  }

  /**
   * Creates exclusively. If no answer comes, an empty file or a folder of that name is taken to be ours,
   * unless the name was known to be in use.
   */
  create(name: NewName, access: number, mode: number): Promise<Lease> {
    const { path, knownToExist } = name;
    const isDirectory = (access & CREATE.DIRECTORY) !== 0;
    // With no type bits, a mode of 0 would be taken as "not given".
    const hostMode = mode | (isDirectory ? constants.S_IFDIR : constants.S_IFREG);
    const settle = async () => {
      const found = await this.#lookupNew(name);
      if (!found) return undefined;
      const looksNew = isDirectory
        ? typeOfMode(found.mode) === 'directory'
        : typeOfMode(found.mode) === 'file' && found.size === 0;
      if (knownToExist || !looksNew) throw failure('EEXIST');
      if (isDirectory || (found.mode & OWNER_READ_WRITE) === OWNER_READ_WRITE)
        return { result: await this.open(path, access) };
      // Only its creation could open such a file for writing. A lost lease leaves that to RemoteFile's reopening.
      const lease = await this.open(path, CREATE.ATTR_READ);
      giveUp(lease);
      return { result: lease };
    };
    return this.#name(knownToExist, () =>
      this.#call(path, (route) => this.#open(route, path, access | CREATE.FAIL_IF_EXISTS, hostMode), settle),
    );
  }

  /** `seen` is what the caller found under the name. Without it, a lost answer leaves all judging to the caller. */
  remove(path: string, type: FileType, seen?: Version): Promise<void> {
    const flags = type === 'directory' ? REMOVE.DIR : type === 'symlink' ? REMOVE.SYMLINK | REMOVE.FILE : REMOVE.FILE;
    const fate = async () => fateOfRemoval(seen, await this.#versionAt(path));
    return this.#destroy(path, ({ client, root }) => client.remove(root, this.#unaltered(path), flags), fate);
  }

  /** `seen` is as for `remove`. A folder never replaces: the host would delete a file that stood in its way. */
  rename(from: string, to: string, type: FileType, replace: boolean, seen?: RenameSides): Promise<void> {
    const replaces = replace && type !== 'directory';
    // To Windows a link to a folder is a folder. With both bits it checks nothing, so they never go with REPLACE.
    const kind = type === 'symlink' && this.isWindows && !replaces ? RENAME.FILE | RENAME.DIR : RENAME.FILE;
    const flags = type === 'directory' ? RENAME.DIR : kind | (replaces ? RENAME.REPLACE : 0);
    const fate = async () =>
      fateOfRename(seen, { source: await this.#versionAt(from), target: await this.#versionAt(to) }, replaces);
    return this.#destroy(
      to,
      ({ client, root }) => client.rename(root, this.#unaltered(from), this.#unaltered(to), flags),
      fate,
    );
  }

  symlink(name: NewName, target: string): Promise<ObjectInfo> {
    const { path } = name;
    const settle = async () => {
      const found = await this.#lookupNew(name);
      const isLink = found && typeOfMode(found.mode) === 'symlink';
      const isOurs = isLink && (await this.readlink(path)) === this.#plainTarget(target);
      return isOurs ? { result: found } : undefined;
    };
    // The host would make a link in a read-only share, which this may have become on the way to the call.
    const send = ({ client, root }: Route) =>
      this.#info.writable
        ? client.symlink(root, this.#unaltered(path), target)
        : Promise.reject(statusError('SYMLINK', STATUS.WRITE_PROTECT));
    return this.#name(false, () => this.#call(path, send, settle));
  }

  /** Adds what the host's status means for this share. */
  withReason(error: unknown, path = ''): unknown {
    if (!(error instanceof FsError) || error.reason) return error;
    const share = this.info.name;
    const character = refusedCharacterIn(path);
    const reasons: Record<number, Reason | undefined> = {
      [STATUS.ACCESS_DENIED]: { kind: 'host-denied' },
      [STATUS.WRITE_PROTECT]: { kind: 'share-read-only', share },
      [STATUS.NOT_FOUND]: { kind: 'share-gone', share },
      [STATUS.SHARING_VIOLATION]: { kind: 'host-busy' },
      [STATUS.INVALID_NAME]: character === undefined ? undefined : { kind: 'refused-character', character },
      [STATUS.FILENAME_TOO_LONG]: tooLongForHost(path),
    };
    return error.with({ reason: reasons[error.status ?? STATUS.SUCCESS] });
  }

  /** Without the slash that makes Windows take a relative link for a link to a folder. */
  #plainTarget(target: string): string {
    return this.isWindows && !/^(?:\/|[a-z]:)/i.test(target) ? target.replace(/\/$/, '') : target;
  }

  /** `onHost` for every call but a lookup. */
  #unaltered(path: string, opensFolder = false): string {
    if (this.isWindows) checkUnalteredByWindows(path, opensFolder);
    return onHost(path);
  }

  async #open({ handles, root }: Route, path: string, flags: number, mode?: number): Promise<Lease> {
    try {
      const opensFolder = (flags & CREATE.DIRECTORY) !== 0 && (flags & CREATE.FAIL_IF_NEW) !== 0;
      return await handles.open(root, this.#unaltered(path, opensFolder), flags, mode);
    } catch (error) {
      // That is the host's word for a full table of handles.
      throw hasCode(error, 'ENOMEM') ? error.with({ reason: OUT_OF_HANDLES }, 'ENFILE') : error;
    }
  }

  /** A name in another case is not what an unanswered call has made. */
  async #lookupNew({ path, isListed }: NewName): Promise<ObjectInfo | undefined> {
    const { info, mayBeTwin } = await this.lookupExactly(path, () => false);
    return mayBeTwin && !(await isListed()) ? undefined : info;
  }

  async #versionAt(path: string): Promise<Version | undefined> {
    const info = await this.lookup(path);
    return info && versionOf(info);
  }

  /** The function that it returns asks the host whether all calls since now have matched names exactly. */
  watchCase(): () => Promise<boolean> {
    const { mapping } = this.#route;
    const { matchesCase, lapses } = mapping;
    return async () => {
      if (this.hostIgnoresCase) return true;
      await this.#call('/', (route) => route.mappings.checkCase(route.mapping));
      return matchesCase && mapping === this.#route.mapping && mapping.lapses === lapses;
    };
  }

  /** Runs a call that gives a name, and once more if the name was only taken because the share ignored case. */
  async #name<T>(knownToExist: boolean, call: () => Promise<T>): Promise<T> {
    const wasExact = this.watchCase();
    try {
      return await call();
    } catch (error) {
      if (!hasCode(error, 'EEXIST') || knownToExist || (await wasExact()) || !this.info.caseSensitive) throw error;
      return call();
    }
  }

  /**
   * Sends a removal or a rename at once, and only once. After a wait for the host, or a lost answer, the name may mean
   * another file than the caller saw, so the caller gets ESTALE and must look again. EIO means that not even that is safe.
   */
  async #destroy(path: string, send: (route: Route) => Promise<void>, fate: () => Promise<Fate>): Promise<void> {
    const lookAgain = () => failure('ESTALE', { kind: 'outcome-unknown' });
    const settle = async () => {
      const verdict = await fate();
      if (verdict === 'done') return { result: undefined };
      throw verdict === 'look-again' ? lookAgain() : failure('EIO', { kind: 'outcome-unknown' });
    };
    const seenThrough = this.#route;
    await this.#call(path, (route) => (route === seenThrough ? send(route) : Promise.reject(lookAgain())), settle);
  }

  async #call<T>(path: string, action: (route: Route) => Promise<T>, settle?: Settle<T>): Promise<T> {
    for (let attempt = 1, rerouted = false; ; attempt++) {
      const { client, mapping } = this.#route;
      const route = this.#doubted || client.lost || mapping.isVoid ? await this.#reroute() : this.#route;
      try {
        this.calls++;
        return await action(route);
      } catch (error) {
        if (hasCode(error, 'ENODEV') && !rerouted) {
          // The share was removed, and may have been added again under another root.
          this.#doubted = rerouted = true;
          continue;
        }
        if (!isUnanswered(error)) throw this.withReason(error, path);
        // Answers are lost when the VM is saved, so `settle` might otherwise look at a share that ignores case.
        if (settle) await this.watchCase()();
        const settled = await settle?.();
        if (settled) return settled.result;
        if (attempt >= MAX_ATTEMPTS) throw error;
      }
    }
  }

  /** The old mapping is kept until a new one stands, so that its root cannot come to mean another share. */
  #reroute(): Promise<Route> {
    const reroute = async (link: Link) => {
      const found = await findShare(link, this.#info.name);
      if (!found) throw failure('ENODEV', { kind: 'share-gone', share: this.#info.name });
      const previous = this.#route;
      [this.#route, { info: this.#info }] = found;
      this.#doubted = false;
      await previous.mappings.release(previous.mapping);
      return found[0];
    };
    return (this.#rerouting ??= this.connection.repeatable(reroute).finally(() => (this.#rerouting = undefined)));
  }
}
