// Lookups that the cache can answer by itself, at once. A kernel asks for each name of each path, and most of its
// questions are of this kind. Whatever is in the least doubt is left to a walk.
//
// A folder that was listed to its end, or that we have just made, also tells which names are absent, for one ttl. That
// spares `tar` and `cp -r` a call for each file. Whether a name is free is still for the host to say when it is created.
import { constants } from 'node:fs';
import { MAX_NAME_UNITS, objectionTo } from '../../base/name-limits';
import type { Superblock } from '../superblock';
import type { Credentials } from '../types';
import { NEVER, type Inode } from './inode';
import type { Dentry, Place } from './name-cache';
import { looksLikeShortName } from './spellings';
import { isOverdue } from './walk';

/** The first few absent names of a run go to the host all the same: whoever asks for just one may know that it is new. */
const ASKED_PER_RUN = 3;
const RUN_PAUSE_MS = 1000;
/** How long a folder in which the host has made a name is expected to get more. */
const GROWING_MS = 10_000;

/** Each disk has its own ideas of which other letters are alike. */
const PRINTABLE_ASCII = /^[ -~]+$/;
/** The folders of snapshots that ZFS, Ceph and file servers find, but do not list. */
const NEVER_LISTED = /^[.~](?:zfs|snap|ckpt)/i;

export class CachedEntries {
  readonly #sb: Superblock;
  readonly #grewAtMs = new WeakMap<Inode, number>();
  #run = { length: 0, lastAtMs: NEVER };

  constructor(sb: Superblock) {
    this.#sb = sb;
    sb.listeners.add((change) => {
      // The folder has another path too, where the name is not cached.
      if (change.kind === 'name' && change.origin && this.#mayHaveOtherPaths(sb.names.byNumber(change.parentIno)))
        sb.names.doubtCensuses();
    });
  }

  /** What `lstat` would find, or undefined if that takes a walk. A folder's attributes may lack our own changes. */
  find(credentials: Credentials, directoryIno: number, name: string): Inode | 'absent' | undefined {
    const sb = this.#sb;
    const { names, options } = sb;
    const directory = names.byNumber(directoryIno);
    // With `metadata`, each call begins by reading what other processes have stored.
    if (directory?.type !== 'directory' || sb.metadata || sb.unmounted) return undefined;
    if (isOverdue(sb, directory) || !sb.permits(directory, credentials, constants.X_OK)) return undefined;

    sb.prefetch.takeTurns();
    const place = { directory, name };
    const dentry = names.peek(place);
    if (!dentry || !sb.isYoungerThan(dentry, options.dcacheTtlMs))
      return this.#learnAbsence(place, dentry) ? 'absent' : undefined;
    const { inode } = dentry;
    if (inode && !this.#isPlainlyKnown(inode)) return undefined;
    sb.counters.cacheHits++;
    if (inode && !inode.isChangedByUs && dentry.tick === directory.census?.tick) sb.prefetch.noteHit(directory);
    return inode ?? 'absent';
  }

  /** To be told when a lookup finds a name that the cache did not have. */
  noteNewName(directory: Inode): void {
    if (!this.#sb.names.censusOf(directory)) return;
    this.#grewAtMs.set(directory, this.#sb.resources.clock.nowMs());
    this.#run.length = 0;
  }

  #isPlainlyKnown(inode: Inode): boolean {
    const sb = this.#sb;
    if (inode.doomed || sb.storedLinks.isInDoubt(inode) || sb.junctions.has(inode)) return false;
    // A path leads through a folder that is being filled once for each entry, and needs none of its attributes.
    if (inode.type === 'directory' && inode.learntAtMs === NEVER && inode.isChangedByUs) return true;
    return sb.isYoungerThan(inode, sb.options.inodeTtlMs);
  }

  #learnAbsence(place: Place, dentry: Dentry | undefined): boolean {
    const sb = this.#sb;
    const census = sb.names.censusOf(place.directory);
    if (!census || !sb.isYoungerThan(census, sb.options.dcacheTtlMs)) return false;
    if (dentry && (dentry.inode || dentry.learntAtMs === NEVER)) return false;
    if (!this.#wouldBeListed(place) || this.#mayHaveOtherPaths(place.directory)) return false;
    if (sb.resources.clock.nowMs() - (this.#grewAtMs.get(place.directory) ?? NEVER) < GROWING_MS) return false;
    if (sb.nameLocks.isLocked(place) || !this.#extendRun()) return false;
    sb.counters.cacheHits++;
    sb.prefetch.noteHit(place.directory);
    sb.names.learnAbsence(place, census);
    sb.names.trim();
    return true;
  }

  /** Whether an entry that the host finds under this name would be listed under it too. */
  #wouldBeListed(place: Place): boolean {
    const { name } = place;
    if (!PRINTABLE_ASCII.test(name) || name.length > MAX_NAME_UNITS || name === '.' || name === '..') return false;
    // A host of any kind may share a disk of Windows.
    if (looksLikeShortName(name) || objectionTo(name, 'windows') || NEVER_LISTED.test(name)) return false;
    return this.#sb.names.kinOf(place).length === 0;
  }

  #mayHaveOtherPaths(directory: Inode | undefined): boolean {
    const { options, share, junctions } = this.#sb;
    return options.followSymlinks || (share.isWindows && junctions.leadTo(directory));
  }

  /** Says whether the run is long enough to be answered without the host. */
  #extendRun(): boolean {
    const nowMs = this.#sb.resources.clock.nowMs();
    const length = nowMs - this.#run.lastAtMs < RUN_PAUSE_MS ? this.#run.length + 1 : 1;
    this.#run = { length, lastAtMs: nowMs };
    return length > ASKED_PER_RUN;
  }
}
