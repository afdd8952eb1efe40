// Looks at one folder for its followers, as cheaply as will do.
import { hasCode, ignoring } from '../../base/errors';
import { allFinished } from '../../base/semaphore';
import { FileSystem } from '../file-system';
import type { Superblock } from '../superblock';
import type { DirEntry, Stat } from '../types';

/** Each entry adds this to the wait for the next listing. In between, one call shows if a name has come or gone. */
const WAIT_MS_PER_ENTRY = 0.2;
/** However often names come and go in a huge folder, listing it takes no more than about a third of the time. */
const REST_MS_PER_ENTRY = 0.03;
/** What a listing costs, in lookups. */
const LISTING_LOOKUPS = 3;
const LISTING_LOOKUPS_PER_ENTRY = 0.02;
const MAX_DOUBTS_PER_LOOK = 16;

const ANY_RIGHT = { uid: 0, gids: [] };

export type Outcome =
  /** A name that was not given is absent. */
  | { kind: 'whole' }
  /** That holds only of the names that were `asked`. */
  | { kind: 'part'; asked: ReadonlySet<string> }
  | { kind: 'gone' }
  /** The host is away, or refuses. Nothing follows from it. */
  | { kind: 'failed' };

/** One follower's share in one look. */
export interface Look {
  take(entries: DirEntry[]): void;
  /** Says whether the follower has found a change. */
  end(outcome: Outcome): boolean;
}

export interface Follower {
  /** Undefined for all names. */
  readonly names: ReadonlySet<string> | undefined;
  /** Whether a host program may be writing the file, so that a Windows host would list it as it once was. */
  doubts?(name: string): boolean;
  /** Undefined to sit this one out. */
  begin(): Look | undefined;
}

const stampOf = ({ mtimeNs, ctimeNs }: Stat): string => `${mtimeNs} ${ctimeNs}`;

export class Looker {
  readonly followers = new Set<Follower>();
  entryCount: number;
  lookedAtMs = -Infinity;
  readonly #sb: Superblock;
  readonly #fresh: FileSystem;
  /** A listing asks the host in any case. This spares it a lookup of each folder above. */
  readonly #trusting: FileSystem;
  #listed: { atMs: number; stamp: string | undefined } | undefined;
  readonly release: () => void;

  constructor(
    sb: Superblock,
    readonly ino: number,
    listedEntries: number | undefined,
  ) {
    this.#sb = sb;
    this.#fresh = new FileSystem(sb, { credentials: ANY_RIGHT, maxAgeMs: 0 });
    this.#trusting = new FileSystem(sb, { credentials: ANY_RIGHT, confirmsStart: true });
    const inode = sb.names.byNumber(ino);
    if (inode) sb.names.hold(inode);
    this.release = () => inode && sb.names.release(inode);
    this.entryCount = listedEntries ?? 0;
    if (listedEntries !== undefined) this.#noteListing();
  }

  /** Says whether any follower has found a change. It does not reject. */
  async look(): Promise<boolean> {
    this.lookedAtMs = this.#sb.resources.clock.nowMs();
    const followers = [...this.followers];
    const looks = followers.map((follower) => follower.begin());
    if (!looks.some(Boolean)) return false;
    const take = (entries: DirEntry[]) => looks.forEach((look) => look?.take(entries));
    const outcome = await this.#read(take).catch((error: unknown) => this.#explain(error));
    const stillFollows = (index: number) => this.followers.has(followers[index] as Follower);
    return looks.filter((look, index) => outcome && stillFollows(index) && look?.end(outcome)).length > 0;
  }

  /** Undefined if the look was not due. */
  async #read(take: Look['take']): Promise<Outcome | undefined> {
    if (this.#sb.unmounted) return { kind: 'failed' };
    if (!this.#isNamed()) return { kind: 'gone' };
    const asked = this.#fewNames();
    if (asked) {
      take((await allFinished([...asked].map((name) => this.#lookUp(name)))).flat());
      return { kind: 'part', asked };
    }
    if (!(await this.#isListingDue())) return undefined;
    let [entryCount, isWhole, stamp] = [0, true, this.#listed?.stamp];
    const doubts = { left: MAX_DOUBTS_PER_LOOK };
    const listing = this.#trusting.list({ ino: this.ino }, this.#listed && this.entryCount);
    for await (const { entries, endsEarly } of listing) {
      // Opening the folder has told its times, as they were before any entry was read.
      if (entryCount === 0) stamp = this.#cachedStamp();
      if (this.followers.size === 0) return undefined;
      entryCount += entries.length;
      isWhole &&= !endsEarly;
      if (this.#sb.hostKind === 'windows') await this.#askAboutDoubtful(entries, doubts);
      take(entries);
    }
    this.entryCount = entryCount;
    this.#noteListing(stamp);
    return isWhole ? { kind: 'whole' } : { kind: 'part', asked: new Set() };
  }

  /** The names that are followed, if looking them up is cheaper than a listing. */
  #fewNames(): Set<string> | undefined {
    const most = LISTING_LOOKUPS + this.entryCount * LISTING_LOOKUPS_PER_ENTRY;
    const sets = [...this.followers].map(({ names }) => names);
    if (!sets.every((names) => names !== undefined && names.size <= most)) return undefined;
    return new Set(sets.flatMap((names) => [...(names ?? [])]));
  }

  async #lookUp(name: string): Promise<DirEntry[]> {
    const stat = await this.#fresh.lstat({ ino: this.ino, path: name }).catch(ignoring('ENOENT'));
    if (stat) return [{ name, stat }];
    await this.#checkShare();
    return [];
  }

  async #isListingDue(): Promise<boolean> {
    if (!this.#listed) return true;
    const ageMs = this.#sb.resources.clock.nowMs() - this.#listed.atMs;
    if (ageMs >= this.entryCount * WAIT_MS_PER_ENTRY) return true;
    if (ageMs < this.entryCount * REST_MS_PER_ENTRY) return false;
    return stampOf(await this.#fresh.stat({ ino: this.ino })) !== this.#listed.stamp;
  }

  /** See hearsay.ts. A file that the guest has open may be a log that it is reading. */
  async #askAboutDoubtful(entries: DirEntry[], doubts: { left: number }): Promise<void> {
    const { names, handles } = this.#sb;
    const isDoubtful = ({ name, stat }: DirEntry) => {
      const inode = stat.type === 'file' ? names.byNumber(stat.ino) : undefined;
      return inode && (handles.anyOf(inode) ?? [...this.followers].some((follower) => follower.doubts?.(name)));
    };
    const doubtful = entries.filter(isDoubtful).slice(0, doubts.left);
    doubts.left -= doubtful.length;
    const ask = async (entry: DirEntry) => {
      entry.stat = await this.#fresh.lstat({ ino: this.ino, path: entry.name }).catch(() => entry.stat);
    };
    await allFinished(doubtful.map(ask));
  }

  /** A folder is gone only if the host says so of its name. */
  async #explain(error: unknown): Promise<Outcome> {
    if (!hasCode(error, 'ENOENT', 'ENOTDIR', 'ESTALE')) return { kind: 'failed' };
    try {
      await this.#checkShare();
      await this.#fresh.lstat({ ino: this.ino }).catch(ignoring('ENOENT', 'ENOTDIR', 'ESTALE'));
      return { kind: this.#isNamed() ? 'failed' : 'gone' };
    } catch {
      return { kind: 'failed' };
    }
  }

  /** While the host's disk is unplugged, it says of every name that there is none. Then this fails. */
  async #checkShare(): Promise<void> {
    await this.#fresh.lstat('/');
  }

  #isNamed(): boolean {
    const inode = this.#sb.names.byNumber(this.ino);
    return inode !== undefined && this.#sb.names.isNamed(inode);
  }

  #cachedStamp(): string | undefined {
    const inode = this.#sb.names.byNumber(this.ino);
    return inode && stampOf(this.#sb.stat(inode));
  }

  #noteListing(stamp = this.#cachedStamp()): void {
    this.#listed = { atMs: this.#sb.resources.clock.nowMs(), stamp };
  }
}
