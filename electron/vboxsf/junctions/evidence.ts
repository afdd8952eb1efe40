// Asking a Windows host whether a folder is a junction. It never says so.
//
// The parent's listing marks every reparse point: junctions, but also the real folders of OneDrive. A lookup may describe
// a junction's target, so it proves nothing without that listing. A marked folder is real only if what is opened under its
// name has the same mark and the same times. Wherever the evidence is missing, the answer is "junction": a folder that is
// taken for one can still be used, and nothing in it can be lost.
import { hasCode, ignoring } from '../../base/errors';
import { Semaphore } from '../../base/semaphore';
import { KiB, NS_PER_MS } from '../../base/units';
import { CREATE, DOS } from '../../shfl/protocol';
import type { DirInfo, ObjectInfo } from '../../shfl/structures';
import { typeOfMode } from '../attributes';
import { MAX_ATTEMPTS } from '../remote/connection';
import type { RemoteFile } from '../remote/remote-file';
import type { RemoteShare } from '../remote/remote-share';
import type { Handles } from '../tree/handles';
import type { NameCache } from '../tree/name-cache';

/** Apart from the engine's own handles, since a listing asks while it holds one of those. */
const HANDLES_AT_ONCE = 4;
const SMALL_BUFFER_BYTES = 2 * KiB;
const LARGE_BUFFER_BYTES = 256 * KiB;
/** Making a junction takes less than this. */
const MAKING_NS = 1000n * NS_PER_MS;
const ACCESS = CREATE.DIRECTORY | CREATE.READ;

export type Finding =
  /** `marked` is a real folder that is a reparse point. */
  | { kind: 'plain' | 'marked' }
  /** `own` describes the junction itself. `target` is undefined if it leads nowhere. */
  | { kind: 'junction'; own: ObjectInfo; target: ObjectInfo | undefined };

export const isFolder = (info: ObjectInfo): boolean => typeOfMode(info.mode) === 'directory';
export const isMarked = (info: ObjectInfo): boolean => (info.dos & DOS.REPARSE_POINT) !== 0;

export const haveSameTimes = (a: ObjectInfo, b: ObjectInfo): boolean =>
  a.btime === b.btime && a.mtime === b.mtime && a.ctime === b.ctime;

/** These say nothing about the entry. Any other failure is the host's answer for it. */
const isTrouble = (error: unknown): boolean =>
  hasCode(error, 'ENOTCONN', 'ENODEV', 'ETIMEDOUT', 'ESTALE', 'ENFILE', 'EPROTO', 'ECANCELED');

export function ignoringRefusal(error: unknown): undefined {
  if (isTrouble(error)) throw error;
}

export class Evidence {
  readonly #share: RemoteShare;
  readonly #names: NameCache;
  readonly #handles: Handles;
  readonly #allowance = new Semaphore(HANDLES_AT_ONCE);

  constructor(share: RemoteShare, names: NameCache, handles: Handles) {
    this.#share = share;
    this.#names = names;
    this.#handles = handles;
  }

  /** The entry as its parent lists it. Three calls, unless the filter misses it. */
  async listed(path: string): Promise<ObjectInfo | undefined> {
    const cut = path.lastIndexOf('/');
    const [parent, key] = [path.slice(0, cut) || '/', this.#names.keyOf(path.slice(cut + 1))];
    const hasTheName = ({ name }: DirInfo) => this.#names.keyOf(name) === key;
    const filtered = await this.#inFolder(parent, (file) => file.list(SMALL_BUFFER_BYTES, path.slice(1)));
    const matches = filtered?.entries.filter(({ name }) => name !== '.' && name !== '..') ?? [];
    // A short name matches an entry that is listed under its long one.
    const match = matches.find(hasTheName) ?? (matches.length === 1 ? matches[0] : undefined);
    if (match) return match.info;
    return this.#inFolder(parent, async (file) => {
      for (;;) {
        const { entries, more } = await file.list(LARGE_BUFFER_BYTES);
        const found = entries.find(hasTheName);
        if (found || !more || entries.length === 0) return found?.info;
      }
    });
  }

  /** For a folder that is listed with the mark. `found` is what a lookup of it gave. */
  async judge(path: string, listed: ObjectInfo, found: ObjectInfo | undefined): Promise<Finding> {
    const junction = (target: ObjectInfo | undefined) => ({ kind: 'junction', own: listed, target }) as const;
    if (found && isFolder(found) && !isMarked(found)) return junction(found);
    const opened = await this.#opened(path);
    if (!opened || !isMarked(opened)) return junction(opened);
    // NTFS may list a folder with old times. A junction is never modified, so its own are all those of its birth.
    const hasBeenModified = listed.btime === opened.btime && listed.mtime - listed.btime > MAKING_NS;
    if (hasBeenModified || haveSameTimes(listed, opened)) return { kind: 'marked' };

    // Either it leads to another marked folder, or it is real and has changed since it was listed.
    const [listedAgain, openedAgain] = [await this.listed(path), await this.#opened(path)];
    if (!listedAgain || !openedAgain) return junction(openedAgain);
    const keepsChanging = !haveSameTimes(listed, listedAgain) && listedAgain.btime === opened.btime;
    return keepsChanging || haveSameTimes(listedAgain, opened) ? { kind: 'marked' } : junction(openedAgain);
  }

  /** What opening the path leads to. It counts as marked only if its own `.` entry is marked too. */
  #opened(path: string): Promise<ObjectInfo | undefined> {
    return this.#inFolder(path, async (file, info) => {
      if (!isMarked(info)) return info;
      const reply = await file.list(SMALL_BUFFER_BYTES).catch(ignoringRefusal);
      const dot = reply?.entries.find(({ name }) => name === '.')?.info;
      return dot && (!isMarked(dot) || dot.btime !== info.btime) ? dot : info;
    });
  }

  /** Undefined if the host refuses. The handle belongs to no cached inode, so one that is lost starts the work again. */
  async #inFolder<T>(path: string, work: (file: RemoteFile, info: ObjectInfo) => Promise<T>): Promise<T | undefined> {
    const once = async () => {
      const lease = await this.#share.open(path, ACCESS);
      const file = this.#handles.adopt(this.#names.inPassing(lease.info), lease, ACCESS);
      return { result: await work(file, lease.info).finally(() => this.#handles.close(file)) };
    };
    for (let attempt = 1; ; attempt++) {
      const trial = this.#allowance.run(1, once);
      const outcome = await (attempt < MAX_ATTEMPTS ? trial.catch(ignoring('ESTALE')) : trial).catch(
        (error: unknown) => ({ result: ignoringRefusal(error) }),
      );
      if (outcome) return outcome.result;
    }
  }
}
