// One system call's view of the tree: it resolves paths, checks permissions, and holds what it touches.
// Links are resolved here, inside the share. The host would follow them anywhere.
import { constants } from 'node:fs';
import { hasCode } from '../../base/errors';
import type { Version } from '../../base/identity';
import { MAX_LINKS } from '../../base/paths';
import type { ObjectInfo } from '../../shfl/structures';
import { versionOf } from '../attributes';
import { ignoringRefusal } from '../junctions/evidence';
import { isGuestOnly } from '../metadata/special-info';
import { checkNameLength, checkPath, failure, stale } from '../names';
import type { Superblock } from '../superblock';
import type { AttributeChange, Caller, Credentials, Stat, Where } from '../types';
import { heedLookup } from './hearsay';
import { NEVER, nextTick, type Inode, type Knowledge } from './inode';
import { Listing } from './listing';
import type { Place } from './name-cache';
import { mayBeShortName, reconcileSpelling } from './spellings';

export interface Found {
  /** Undefined if the path ends in a directory that it does not name: the root, `.` or `..`. */
  place: Place | undefined;
  inode: Inode | undefined;
  /** The path ended in a slash. */
  wantsDirectory: boolean;
}

/** What to do with the last name: follow it if it is a link, only look it up, or not even that. */
type Last = 'follow' | 'look' | 'leave';

/** Reversed, so that the next name is at the end. `link` is the target that it came from. */
const stepsOf = (path: string, link?: string) =>
  path
    .split('/')
    .filter((name) => name !== '')
    .map((name) => ({ name, link }))
    .reverse();

/** How long the folders above a walk's start are trusted at the least. With no ttl each call would pay for them all. */
const MIN_START_TRUST_MS = 1000;

/**
 * A walk may start at a folder that was found long ago, such as a working folder. If the host has removed that, and
 * ignores case since a restore, its path now leads into a twin.
 */
export function isOverdue(sb: Superblock, { type, dentry }: Inode, maxAgeMs = sb.options.dcacheTtlMs): boolean {
  if (type !== 'directory' || !dentry || sb.share.hostIgnoresCase) return false;
  return !sb.isYoungerThan(dentry, Math.max(maxAgeMs, MIN_START_TRUST_MS)) || isOverdue(sb, dentry.directory, maxAgeMs);
}

const leavesShare = (target: string) => failure('ENOENT', { kind: 'link-leaves-share', target });

/** The FileSystem that was called. */
interface Origin {
  setattr(where: Where, change: AttributeChange): Promise<Stat>;
}

export type Manner = Record<keyof Pick<Caller, 'once' | 'confirmsStart'>, boolean>;

export class Walk {
  /** Whether anything was taken from the cache, and so might be out of date. */
  trustedCache = false;
  /** What was asked after this tick is fresh, whatever the ttl. */
  #sinceTick = nextTick();
  /** The caller never starts a call again without checks of its own. */
  readonly once: boolean;
  readonly #confirmsStart: boolean;
  readonly #held: Inode[] = [];
  readonly #maxAgeMs: number | undefined;

  constructor(
    readonly sb: Superblock,
    readonly credentials: Credentials,
    maxAgeMs: number | undefined,
    /** Named in the changes that this call announces. */
    readonly origin: Origin,
    { once, confirmsStart }: Manner,
  ) {
    this.once = once;
    this.#confirmsStart = confirmsStart;
    this.#maxAgeMs = maxAgeMs;
  }

  hold<T extends Inode | undefined>(inode: T): T {
    if (inode) {
      this.sb.names.hold(inode);
      this.#held.push(inode);
    }
    return inode;
  }

  end(): void {
    for (const inode of this.#held) this.sb.names.release(inode);
    this.sb.names.trim();
  }

  async find(where: Where, last: Last): Promise<Found> {
    const { root } = this.sb.names;
    const { ino, path } = typeof where === 'string' ? { ino: root.ino, path: where } : where;
    let directory = this.hold(this.sb.names.byNumber(ino));
    if (!directory) throw stale();
    if (this.#isOverdue(directory) && !(await this.#confirmPlace(directory)) && path !== undefined)
      throw failure('ENOENT');
    if (path === undefined && this.sb.storedLinks.isInDoubt(directory)) await this.confirmKind(directory);
    if (path === undefined) return { place: undefined, inode: directory, wantsDirectory: false };
    checkPath(path);

    const steps = stepsOf(path);
    let wantsDirectory = path.endsWith('/');
    for (let step, links = 0; (step = steps.pop());) {
      const { name, link } = step;
      if (directory.type !== 'directory') throw failure('ENOTDIR');
      if (!this.may(directory, constants.X_OK)) await this.require(directory, constants.X_OK);
      if (name === '..' && directory === root && link !== undefined) throw leavesShare(link);
      if (name === '..') directory = directory.dentry?.directory ?? directory;
      if (name === '.' || name === '..') continue;

      checkNameLength(name, this.sb.share.isWindows);
      if (!this.sb.canSpell(name)) throw failure('EILSEQ', { kind: 'unspellable', charset: this.sb.options.nls });
      const place = { directory, name };
      const isLast = steps.length === 0;
      if (isLast && last === 'leave') return { place, inode: undefined, wantsDirectory };
      let inode = await this.#lookup(place);
      // Its hidden name must not lead around the folder that guarded it.
      if (inode?.doomed) inode = undefined;
      if (inode && this.sb.storedLinks.isInDoubt(inode)) inode = await this.settleKind(inode);
      if (inode?.isLink && (!isLast || last === 'follow' || wantsDirectory)) {
        if (++links > MAX_LINKS) throw failure('ELOOP');
        const target = await this.readlink(inode);
        if (target.startsWith('/')) throw leavesShare(target);
        wantsDirectory ||= isLast && target.endsWith('/');
        steps.push(...stepsOf(target, target));
      } else if (isLast) {
        if (wantsDirectory && inode && inode.type !== 'directory') throw failure('ENOTDIR');
        return { place, inode, wantsDirectory };
      } else if (inode) directory = inode;
      else throw failure('ENOENT');
    }
    return { place: undefined, inode: directory, wantsDirectory };
  }

  async existing(where: Where, last: Exclude<Last, 'leave'>): Promise<Inode> {
    const { inode } = await this.find(where, last);
    if (!inode) throw failure('ENOENT');
    return inode;
  }

  /** For a caller that holds the name's lock. */
  async lookupLocked(place: Place): Promise<Inode | undefined> {
    const dentry = this.sb.names.peek(place);
    const isKnown = dentry && (dentry.inode || !mayBeShortName(this.sb, place.name));
    return isKnown && this.#isFresh(dentry, this.sb.options.dcacheTtlMs) ? this.hold(dentry.inode) : this.#ask(place);
  }

  /** What to judge a removal or a rename by if its answer is lost. Undefined for a caller that judges for itself. */
  seen(inode: Inode): Version | undefined {
    return this.once ? undefined : versionOf(inode.info);
  }

  /** Keeps the inode's name from changing during `work`. */
  async withNameOf<T>(inode: Inode, work: () => Promise<T>): Promise<T> {
    const { dentry } = inode;
    if (!dentry) return work();
    return this.sb.nameLocks.with(dentry, () => {
      if (inode.dentry !== dentry) throw stale();
      return work();
    });
  }

  /** Brings the attributes up to date. ESTALE if the inode has lost its name. */
  async refresh(inode: Inode, maxAgeMs = this.#maxAgeMs): Promise<void> {
    const { names, share, options } = this.sb;
    const isFresh = () => inode.learntAtMs !== NEVER && this.#isFresh(inode, options.inodeTtlMs, maxAgeMs);
    // An open pipe may have lost its name, and has no handle to ask.
    if (maxAgeMs === Infinity || (isGuestOnly(inode.info) && !inode.dentry) || isFresh()) return;
    await this.withNameOf(inode, async () => {
      if (isFresh()) return;
      if (inode.dentry) return this.#ask(inode.dentry);
      const tick = nextTick();
      const info = await share.lookup(names.pathOf(inode));
      if (!info) throw failure('ENODEV', { kind: 'share-gone', share: share.info.name });
      names.learnAttributes(inode, info, tick);
    });
    if (!names.isNamed(inode)) throw stale();
  }

  /**
   * Finds out whether a file is a stored link, and gives the inode that has its name afterwards. One that cannot be read
   * just now passes for what it was: it can still be listed and removed, and an open asks again.
   */
  async settleKind(inode: Inode): Promise<Inode> {
    try {
      return await this.withNameOf(inode, async () => this.hold(await this.sb.storedLinks.settle(inode)));
    } catch (error) {
      if (hasCode(error, 'ENOENT', 'ENOTDIR', 'EISDIR')) throw stale();
      if (hasCode(error, 'ESTALE', 'ENOTCONN', 'ENODEV')) throw error;
      return inode;
    }
  }

  /** ESTALE if a file has become a stored link, or the other way round. */
  async confirmKind(inode: Inode): Promise<void> {
    if ((await this.settleKind(inode)) !== inode) throw stale();
  }

  readlink(inode: Inode): string | Promise<string> {
    const { share, names } = this.sb;
    return (
      inode.storedTarget ??
      inode.linkTarget ??
      this.withNameOf(inode, async () => (inode.linkTarget = await share.readlink(names.pathOf(inode))))
    );
  }

  may(inode: Inode, wanted: number): boolean {
    return this.sb.permits(inode, this.credentials, wanted);
  }

  /** Nobody is turned away on the word of the cache. Not for callers that hold a name's lock. */
  async require(inode: Inode, wanted: number): Promise<void> {
    if (!this.may(inode, wanted)) await this.refresh(inode, 0);
    if (!this.may(inode, wanted)) throw failure('EACCES', this.sb.refusal(inode, this.credentials, wanted));
  }

  /** What it takes to add a name to a directory, or to remove one. */
  requireChangeIn(directory: Inode): Promise<void> {
    this.sb.checkWritable();
    return this.require(directory, constants.W_OK | constants.X_OK);
  }

  #isOverdue(start: Inode): boolean {
    return !this.#confirmsStart && isOverdue(this.sb, start, this.#maxAgeMs);
  }

  /** Looks up the overdue names on the way to a folder. Says whether they still lead to it. */
  async #confirmPlace(folder: Inode): Promise<boolean> {
    const { dentry } = folder;
    if (!dentry || !this.#isOverdue(folder)) return true;
    if (!(await this.#confirmPlace(dentry.directory))) return false;
    return !this.#isOverdue(folder) || (await this.#lookup(dentry)) === folder;
  }

  async #lookup(place: Place): Promise<Inode | undefined> {
    const { names, nameLocks, options, prefetch } = this.sb;
    const known = names.peek(place);
    if (known && this.#isFresh(known, options.dcacheTtlMs)) return this.hold(known.inode);
    const tickBefore = known?.tick;
    const listing = prefetch.before(place, this.#maxAgeMs);
    if (listing) await listing;
    const inode = await nameLocks.with(place, async () => {
      const answered = names.peek(place);
      const isAnswered = answered && answered.tick !== tickBefore && answered.learntAtMs !== NEVER;
      if (!isAnswered || this.#maxAgeMs === 0) return this.#ask(place);
      // A listing, or whoever had the lock, has just asked: two lookups of one name share one call.
      this.#sinceTick = Math.min(this.#sinceTick, answered.tick - 1);
      return this.hold(answered.inode);
    });
    if (inode) await prefetch.after(place, this.#maxAgeMs);
    return inode;
  }

  async #ask(place: Place): Promise<Inode | undefined> {
    const { names, share, handles, counters, metadata } = this.sb;
    counters.cacheMisses++;
    const tick = nextTick();
    const known = () => names.peek(place)?.inode;
    const isFamiliar = (found: ObjectInfo) => known()?.isFamiliar(found) ?? false;
    const { info, mayBeTwin } = await share.lookupExactly(names.pathOf(place), isFamiliar).catch((error: unknown) => {
      // The host may fail to follow a junction, which must still be found to be removed.
      if (!this.sb.junctions.has(known())) throw error;
      return { info: ignoringRefusal(error), mayBeTwin: false };
    });
    const isThere = info !== undefined && (!mayBeTwin || (await Listing.spells(this.sb, place)));
    if (isThere) await reconcileSpelling(this.sb, place, info);
    const onHost = isThere ? info : undefined;
    const verdict = await this.sb.junctions.judgeFound(place, onHost);
    const inode = known();
    if (isThere && !inode) this.sb.cachedEntries.noteNewName(place.directory);
    if (isThere && inode?.isSameObject(info)) await handles.keepUp(inode, info);
    if (isThere && inode) await heedLookup(this.sb, inode, info, tick);
    const found = metadata ? await metadata.sightings.lookedUp(place, onHost, tick) : onHost;
    return this.hold(this.sb.junctions.learn(place, found, tick, verdict));
  }

  #isFresh(knowledge: Knowledge, ttlMs: number, maxAgeMs = this.#maxAgeMs): boolean {
    if (knowledge.tick > this.#sinceTick) return true;
    if (!this.sb.isYoungerThan(knowledge, maxAgeMs ?? ttlMs)) return false;
    this.sb.counters.cacheHits++;
    return (this.trustedCache = true);
  }
}
