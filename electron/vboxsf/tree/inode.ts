// One object of the share, and what is known about it.
//
// Answers arrive in any order, so knowledge is ordered by ticks of a counter: an answer counts as of the tick at
// which it was asked for, and our own change as of the tick at which it finished. Older never overwrites newer.
import { constants } from 'node:fs';
import { changeBetween, isSameFile, isUnchanged, type Version } from '../../base/identity';
import { OBJECT_INFO, type ObjectInfo } from '../../shfl/structures';
import { hasHostId, LINK_MODE, mapMode, PERMISSION_BITS, typeOfMode, versionOf } from '../attributes';
import type { FileData } from '../data/file-data';
import type { MountOptions } from '../options/types';
import type { FileType, Stat } from '../types';
import type { Dentry } from './name-cache';

let lastTick = 0;
export const nextTick = (): number => ++lastTick;

/** Something learnt from the host. */
export interface Knowledge {
  tick: number;
  learntAtMs: number;
}

/** An answer of the host. Hearsay is from a listing that may be out of date: see hearsay.ts. */
type Told = ObjectInfo & { isHearsay?: boolean };

const FIELDS = [...OBJECT_INFO.names, 'isHearsay'] as const;
const isSameAnswer = (a: Told, b: Told): boolean => a === b || FIELDS.every((field) => a[field] === b[field]);

/** A folder is compared like a file, because its times are what tells of a change to its entries. */
const asFile = (info: ObjectInfo): Version => ({ ...versionOf(info), type: 'file' });

export const NEVER = -Infinity;
export const ROOT_INO = 1;

export class Inode implements Knowledge {
  readonly type: FileType;
  tick = 0;
  learntAtMs = NEVER;
  /** Its name. Undefined for the root, and once it has been removed or replaced. */
  dentry: Dentry | undefined;
  /** The cached names in a directory. */
  children: Map<string, Dentry> | undefined;
  /** When a directory last had no names but those cached. It holds unless one has been forgotten since. */
  census: Knowledge | undefined;
  forgotAtTick = 0;
  /** Open files, system calls in progress and the kernel's references. A held inode is never evicted. */
  holds = 0;
  data: FileData | undefined;
  linkTarget: string | undefined;
  /** Unlinked while open on a host that forbids it, and kept under a hidden name until the last close. */
  doomed = false;
  /** A listing has contradicted what is known, and the host has not been asked since. */
  isDisputed = false;
  #changesInFlight = 0;
  #changedByUs = false;
  #excusedTouch: { shownNs: bigint; hostNs: bigint } | undefined;

  constructor(
    readonly ino: number,
    public info: Told,
    /** Set if it is a file that stands for a link: see stored-links.ts. */
    readonly storedTarget?: string,
  ) {
    this.type = typeOfMode(info.mode);
  }

  /** To the guest. `type` is what it is to the host. */
  get isLink(): boolean {
    return this.type === 'symlink' || this.storedTarget !== undefined;
  }

  /** And the host has not been asked since. */
  get isChangedByUs(): boolean {
    return this.#changedByUs;
  }

  /** Counts data that has not reached the host yet. */
  get sizeBytes(): number {
    return Math.max(this.info.size, this.data?.dirtyEnd ?? 0);
  }

  /** A folder stays the same whatever its number. Were that to change for no reason, it would lose all cached below it. */
  isSameObject(info: ObjectInfo): boolean {
    return this.type === 'directory' ? typeOfMode(info.mode) === 'directory' : !this.isReplacedIn(info);
  }

  isReplacedIn(info: ObjectInfo): boolean {
    return info !== this.info && !isSameFile(versionOf(this.info), versionOf(info));
  }

  /** Whether `info` shows this object, changed by nobody unless by us. */
  isFamiliar(info: ObjectInfo): boolean {
    return this.#changedByUs ? !this.isReplacedIn(info) : isUnchanged(versionOf(this.info), versionOf(info));
  }

  /** Takes in an answer unless something newer is known. Says what somebody else has changed, if anything. */
  learn(info: Told, tick: number, nowMs: number): 'data' | 'attributes' | undefined {
    if (tick < this.tick || this.#changesInFlight > 0) return undefined;
    const known = this.info;
    const learntAtMs = info.isHearsay && info.size === 0 ? NEVER : nowMs;
    if (info.isHearsay && !known.isHearsay) {
      if (this.doubtUnless(info, tick)) this.learntAtMs = Math.max(this.learntAtMs, learntAtMs);
      return undefined;
    }
    // A poller hears the same of thousands of files again and again. Each copy that is kept burdens the collector.
    const isRepeat = isSameAnswer(known, info);
    const change = isRepeat ? 'none' : changeBetween(asFile(known), asFile(info));
    const touched = change !== 'none' || info.mode !== known.mode;
    const isForeign = !this.#changedByUs || (this.type === 'file' && info.size !== known.size);
    if (!isRepeat) this.info = info;
    // Hearsay has no tick, so that any other answer replaces it.
    if (!info.isHearsay) this.tick = tick;
    this.learntAtMs = learntAtMs;
    this.isDisputed = false;
    this.#changedByUs = false;
    if (!touched) return undefined;
    // Our own write may hide a foreign one, and a program may put the mtime back: any new stamp drops the pages.
    this.data?.dropPages();
    this.linkTarget = undefined;
    return isForeign ? (change === 'changed' ? 'data' : 'attributes') : undefined;
  }

  /** Makes the next stat ask the host unless a listing bears out what is known. Says whether it does. */
  doubtUnless(listed: ObjectInfo, tick: number): boolean {
    if (tick < this.tick) return false;
    const change = changeBetween(versionOf(this.info), versionOf(listed));
    if (change === 'changed' || listed.mode !== this.info.mode || this.#changedByUs) this.isDisputed = true;
    if (change === 'none' && !this.isDisputed) return true;
    this.learntAtMs = NEVER;
    return false;
  }

  /** Runs a change of our own. Answers that overlap it are ignored, and the next stat goes to the host. */
  async change<T>(work: () => Promise<T>): Promise<T> {
    this.#changesInFlight++;
    try {
      return await work();
    } finally {
      this.#changesInFlight--;
      this.markChanged();
    }
  }

  markChanged(): void {
    this.tick = nextTick();
    this.learntAtMs = NEVER;
    this.#changedByUs = true;
  }

  /** A change of our own that was taken back has moved the ctime. The old one is shown until it moves again. */
  excuseTouch(beforeNs: bigint, afterNs: bigint): void {
    this.#excusedTouch = { shownNs: this.#shownCtime(beforeNs), hostNs: afterNs };
  }

  #shownCtime(hostNs: bigint): bigint {
    return hostNs === this.#excusedTouch?.hostNs ? this.#excusedTouch.shownNs : hostNs;
  }

  stat(options: MountOptions, generation: number): Stat {
    const { info, storedTarget } = this;
    const isNamed = this.ino === ROOT_INO || (this.dentry !== undefined && !this.doomed);
    const stat: Stat = {
      ino: this.ino,
      generation,
      type: this.type,
      mode: mapMode(info.mode, options),
      uid: options.uid,
      gid: options.gid,
      hostMode: info.mode & (constants.S_IFMT | PERMISSION_BITS),
      dosBits: info.dos,
      hostId: hasHostId(info) ? { device: info.inodeDevice, inode: info.inode } : undefined,
      hostLinks: hasHostId(info) ? info.links : undefined,
      nlink: isNamed ? 1 : 0,
      sizeBytes: this.sizeBytes,
      allocatedBytes: Math.max(info.allocated, this.data?.dirtyBytes ?? 0),
      atimeNs: info.atime,
      mtimeNs: info.mtime,
      ctimeNs: this.#shownCtime(info.ctime),
      btimeNs: info.btime,
    };
    if (storedTarget === undefined) return stat;
    const modes = { mode: mapMode(LINK_MODE, options), hostMode: LINK_MODE };
    return { ...stat, ...modes, type: 'symlink', sizeBytes: Buffer.byteLength(storedTarget), isStoredLink: true };
  }
}
