// Reading a directory from the host into the caches, so that nothing need stat its entries one by one.
import { FsError, stated } from '../../base/errors';
import { isPlainName } from '../../base/paths';
import { KiB } from '../../base/units';
import type { ListReply } from '../../shfl/client';
import { CREATE } from '../../shfl/protocol';
import type { DirInfo, ObjectInfo } from '../../shfl/structures';
import { PERMISSION_BITS } from '../attributes';
import { asEntry, type Verdict } from '../junctions/junctions';
import { failure } from '../names';
import type { RemoteFile } from '../remote/remote-file';
import type { Superblock } from '../superblock';
import type { DirBatch, DirEntry, Stat } from '../types';
import { cutShort, isStuck, listPastBrokenName } from './broken-names';
import { learnListed } from './hearsay';
import { NEVER, type Inode, type Knowledge } from './inode';
import type { Place } from './name-cache';
import { placeOfListed } from './spellings';

/** Small, so that the first rows show at once and a small folder costs little. Later buffers grow. */
const FIRST_BUFFER_BYTES = 32 * KiB;
const BUFFER_GROWTH = 8;
/** With a name of usual length. One with the longest name fits the least buffer. */
const ENTRY_BYTES = 192;
const LEAST_BUFFER_BYTES = 2 * KiB;
/** Replies in a row that may bring nothing new, beyond those that a restart explains. */
const MAX_BARREN_REPLIES = 10_000;

/** An entry that the host could not examine has only its type. */
export const isUnexamined = ({ info }: DirInfo): boolean => info.mtime === 0n && (info.mode & PERMISSION_BITS) === 0;

export type Consume = (batch: DirBatch) => boolean;

export class Listing {
  readonly #began: Knowledge;
  /** Whatever is learnt of a name after this tick outranks the listing. */
  readonly #tick: number;
  /** Whether the cache has taken in every entry, and a lookup could have examined each. */
  #isCensus = true;
  readonly #seen = new Set<string>();
  /** What was listed of files that are open. */
  readonly #open = new Map<Inode, ObjectInfo>();
  readonly #verdicts = new WeakMap<ObjectInfo, Verdict>();
  /** All that the host has listed, for a mount with `metadata`. */
  readonly #listed: DirInfo[][] = [];
  readonly #sb: Superblock;
  readonly #directory: Inode;

  private constructor(sb: Superblock, directory: Inode) {
    this.#sb = sb;
    this.#directory = directory;
    this.#began = sb.names.now();
    this.#tick = this.#began.tick;
  }

  /**
   * Opens the directory, for which the caller holds the path lock, and starts handing batches to `consume` for as
   * long as that returns true. `finished` needs no lock, and says whether the end was reached.
   */
  static start(
    sb: Superblock,
    directory: Inode,
    consume: Consume,
    expectedEntries?: number,
  ): Promise<{ finished: Promise<boolean> }> {
    return new Promise((resolve, reject) => {
      const finished: Promise<boolean> = sb.resources.traffic.ownHandles.run(1, async () => {
        const listing = new Listing(sb, directory);
        const file = await sb.handles.open(directory, CREATE.DIRECTORY | CREATE.READ);
        resolve({ finished });
        return listing.#read(file, consume, expectedEntries).finally(() => listing.#end(file));
      });
      finished.catch(reject);
    });
  }

  /** For the engine's own purposes, where a failure only means that the end was not reached. */
  static async attempt(sb: Superblock, directory: Inode, consume: Consume): Promise<boolean> {
    return Listing.start(sb, directory, consume)
      .then(({ finished }) => finished)
      .catch(() => false);
  }

  /** Whether the directory has an entry of exactly this name. The caller holds the path lock. */
  static spells(sb: Superblock, place: Place): Promise<boolean> {
    return sb.resources.traffic.ownHandles.run(1, () => Listing.spellsWithOwnHandle(sb, place));
  }

  /** `spells` for a caller that has one of `ownHandles` to spare, and must not wait for a second. */
  static async spellsWithOwnHandle(sb: Superblock, { directory, name }: Place): Promise<boolean> {
    const listing = new Listing(sb, directory);
    const file = await sb.handles.open(directory, CREATE.DIRECTORY | CREATE.READ);
    // Reading to the end fills the cache, and so spares the next name a listing.
    await listing.#read(file, () => true).finally(() => listing.#end(file));
    return listing.#seen.has(name);
  }

  /** The first batch of entries. It resolves without waiting for the CLOSE. The caller holds the path lock. */
  static glance(sb: Superblock, directory: Inode): Promise<DirEntry[]> {
    return new Promise((resolve, reject) => {
      const read = async () => {
        const listing = new Listing(sb, directory);
        const file = await sb.handles.open(directory, CREATE.DIRECTORY | CREATE.READ);
        try {
          const reply = await listing.#next(file, Math.min(FIRST_BUFFER_BYTES, sb.options.dirBufferBytes));
          resolve(listing.#takeIn(reply).entries);
        } finally {
          await listing.#end(file);
        }
      };
      sb.resources.traffic.ownHandles.run(1, read).catch(reject);
    });
  }

  async #next(file: RemoteFile, bufferBytes: number): Promise<ListReply> {
    const reply = await file.list(bufferBytes);
    await this.#judge(reply.entries);
    return reply;
  }

  async #judge(entries: DirInfo[]): Promise<void> {
    for (const [info, verdict] of await this.#sb.junctions.judgeListed(this.#directory, entries))
      this.#verdicts.set(info, verdict);
    if (!this.#sb.metadata) return;
    this.#listed.push(entries);
    await this.#sb.metadata.sightings.listed(this.#directory, entries, this.#tick);
  }

  async #read(file: RemoteFile, consume: Consume, expectedEntries = this.#likelyEntries()): Promise<boolean> {
    const { dirBufferBytes } = this.#sb.options;
    let bufferBytes = Math.min(FIRST_BUFFER_BYTES, dirBufferBytes, LEAST_BUFFER_BYTES + expectedEntries * ENTRY_BYTES);
    let reply = await this.#next(file, bufferBytes);
    for (let barren = 0; reply.more;) {
      if (isStuck(this.#sb, reply)) return this.#readPastBrokenName(file, reply.entries, consume);
      bufferBytes = Math.min(bufferBytes * BUFFER_GROWTH, dirBufferBytes);
      const seenBefore = this.#seen.size;
      // The host fills the next buffer while this one is taken in.
      const next = this.#next(file, bufferBytes);
      const taken = new Promise((resolve) => setImmediate(resolve)).then(() => consume(this.#takeIn(reply)));
      const [nextReply, goOn] = await Promise.all([next, taken]);
      if (!goOn) return false;
      barren = this.#seen.size > seenBefore ? 0 : barren + 1;
      if (barren > MAX_BARREN_REPLIES + this.#seen.size)
        throw failure('EPROTO', { kind: 'malformed-reply', detail: 'a listing without end' });
      reply = nextReply;
    }
    const { metadata } = this.#sb;
    const specials = metadata && (await metadata.sightings.listedAll(this.#directory, this.#listed.flat(), this.#tick));
    const last = this.#takeIn(specials ? { ...reply, entries: [...reply.entries, ...specials] } : reply);
    this.#forgetUnseen();
    if (this.#isCensus) this.#sb.names.learnCensus(this.#directory, this.#began);
    consume(last);
    return true;
  }

  /** With room for the folder to have grown since it was last listed, and for long names. */
  #likelyEntries(): number {
    const directory = this.#directory;
    return this.#sb.names.censusOf(directory) && directory.children ? 2 * directory.children.size : Infinity;
  }

  /** Names that it has not seen may still be there, so the cache forgets none. */
  async #readPastBrokenName(file: RemoteFile, before: DirInfo[], consume: Consume): Promise<boolean> {
    const handOn = (entries: DirInfo[]) => consume(this.#takeIn({ entries, more: true, skippedName: false }));
    if (!handOn(before)) return false;
    for await (const entries of listPastBrokenName(this.#sb, this.#directory, file)) {
      const unseen = entries.filter(({ name }) => !this.#seen.has(name));
      await this.#judge(unseen);
      if (!handOn(unseen)) return false;
    }
    consume(cutShort(this.#sb, this.#directory));
    return true;
  }

  async #end(file: RemoteFile): Promise<void> {
    const { handles } = this.#sb;
    await handles.close(file);
    for (const [inode, info] of this.#open) await handles.keepUp(inode, info);
  }

  #takeIn({ entries, skippedName }: ListReply): DirBatch {
    const [sb, directory] = [this.#sb, this.#directory];
    const batch: DirBatch = { entries: [], problems: [] };
    const leaveOut = (name: string, code: 'EILSEQ' | 'EINVAL', reason: FsError['reason']) => {
      const path = sb.location(sb.names.pathOf({ directory, name }));
      batch.problems.push(new FsError(code, { operation: 'list', path, reason }));
    };
    for (const entry of entries) {
      const { name } = entry;
      if (name === '.' || name === '..' || this.#seen.size === this.#seen.add(name).size) continue;
      if (sb.storedLinks.drafts.has(name)) continue;
      // A name from the host is data, and could otherwise lead out of its folder.
      if (!isPlainName(name)) {
        leaveOut(
          '',
          'EINVAL',
          stated(`The host lists ${JSON.stringify(name)}, which cannot be a name.`, 'Look at it on the host.'),
        );
      } else if (!sb.canSpell(name)) leaveOut(name, 'EILSEQ', { kind: 'unspellable', charset: sb.options.nls });
      else {
        const stat = this.#learn(entry);
        if (stat) batch.entries.push({ name, stat });
      }
    }
    if (skippedName)
      leaveOut('', 'EILSEQ', stated('The folder holds a name that is not valid Unicode.', 'Rename it on the host.'));
    sb.names.trim();
    return batch;
  }

  /** Undefined if the name has gone since. */
  #learn(entry: DirInfo): Stat | undefined {
    const sb = this.#sb;
    const { name, info } = entry;
    const place = placeOfListed(sb, { directory: this.#directory, name }, info);
    const verdict = this.#verdicts.get(info);
    // More names than the cache holds would only evict the first, which a reader needs soonest.
    if (this.#seen.size > sb.resources.idleNames.limit && !sb.names.peek(place)) {
      this.#isCensus = false;
      const stat = sb.stat(sb.names.inPassing(info), place);
      stat.nlink = 1;
      return asEntry(stat, verdict);
    }
    const inode = verdict
      ? sb.junctions.learn(place, info, this.#tick, verdict)
      : learnListed(sb, place, info, this.#tick);
    if (!inode || inode.doomed) return undefined;
    // The host's spelling, where it ignores case.
    if (inode.dentry?.tick === this.#tick) sb.names.respell(inode.dentry, place.name);
    if (isUnexamined(entry)) {
      inode.learntAtMs = NEVER;
      this.#isCensus = false;
    }
    if (inode.type === 'file' && sb.handles.anyOf(inode)) this.#open.set(inode, info);
    return sb.junctions.entryOf(inode, sb.stat(inode));
  }

  /** A locked name may be in the middle of a rename, and is left to that. */
  #forgetUnseen(): void {
    const { names, nameLocks } = this.#sb;
    for (const dentry of this.#directory.children?.values() ?? []) {
      if (dentry.inode && dentry.tick < this.#tick && !nameLocks.isLocked(dentry))
        names.learn(dentry, undefined, this.#tick);
    }
  }
}
