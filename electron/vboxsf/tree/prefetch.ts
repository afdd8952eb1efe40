// A program that stats one name after another in a folder (git status, make, a slow ls -l) will go on doing so, and
// so will a job whose names have left the cache. After a few such lookups, one listing answers all the rest.
//
// While such listings are paying off, the program is likely to treat its next folder alike, or to be still at work in
// one whose listing has expired. The listing then comes first.
import type { Superblock } from '../superblock';
import { NEVER, type Inode } from './inode';
import { Listing } from './listing';
import { ListingTurns } from './listing-turns';
import type { Place } from './name-cache';

const LOOKUPS_BEFORE_LISTING = 6;
/** A lookup costs the host about as much as this many entries of a listing. */
const ENTRIES_PER_LOOKUP = 100;
/** Beyond this a listing takes longer than its answers stay fresh. */
const MAX_ENTRIES = 5000;

/** A listing has paid off once it has spared more calls than its own three, and the time that its entries took us. */
const hitsToPayOff = (entries: number): number => 4 + entries / 20;
/** How long a listing that pays off speaks for the next. */
const PAYOFF_LASTS_MS = 1000;

class Demand {
  /** The run of lookups that went to the host. It ends with a pause of one ttl. */
  lookups = 0;
  lookedUpAtMs = NEVER;
  listedAtMs = NEVER;
  /** At the last prefetch. */
  entries = 0;
  /** The lookups that listings have answered since the last prefetch began. */
  hits = 0;
  listing: Promise<unknown> | undefined;
}

export class Prefetch {
  readonly #sb: Superblock;
  readonly #demands = new WeakMap<Inode, Demand>();
  #paidOffAtMs = NEVER;
  #turns: ListingTurns | undefined;

  constructor(sb: Superblock) {
    this.#sb = sb;
  }

  /** For a user of the engine who tells of each hit. Only that shows when a listing is used up. */
  takeTurns(): void {
    this.#turns ??= new ListingTurns(this.#sb.resources.clock);
  }

  /** To be told of each lookup that a listing has answered. */
  noteHit(directory: Inode): void {
    const demand = this.#demandFor(directory);
    demand.hits++;
    if (this.#hasPaidOff(directory, demand)) this.#paidOffAtMs = this.#sb.resources.clock.nowMs();
  }

  /** To be told when a name is opened or removed. The kernel may have had it from a listing, without asking us. */
  noteUse({ dentry }: Inode): void {
    if (dentry && dentry.tick === dentry.directory.census?.tick) this.noteHit(dentry.directory);
  }

  /** Before a lookup goes to the host: a listing that may answer it, if one is due. The caller holds the path lock. */
  before(place: Place, maxAgeMs?: number): Promise<unknown> | undefined {
    if (maxAgeMs !== undefined || this.#sb.resources.clock.nowMs() - this.#paidOffAtMs >= PAYOFF_LASTS_MS)
      return undefined;
    const { directory } = place;
    const demand = this.#demandFor(directory);
    if (demand.listing) return demand.listing;
    const isUntried = !this.#isOnTheWay(place) && !directory.census && demand.listedAtMs === NEVER;
    const isDue = (isUntried || this.#hasPaidOff(directory, demand)) && this.#mayList(demand, this.#ttlMs);
    return isDue ? this.#list(place, demand) : undefined;
  }

  /** To be told of each lookup that went to the host and found something. The caller holds the path lock. */
  async after(place: Place, trustedMs = this.#ttlMs): Promise<void> {
    const demand = this.#demandFor(place.directory);
    if (!this.#mayList(demand, trustedMs)) return;
    const nowMs = this.#sb.resources.clock.nowMs();
    if (nowMs - demand.lookedUpAtMs >= trustedMs) demand.lookups = 0;
    demand.lookedUpAtMs = nowMs;
    if (++demand.lookups >= LOOKUPS_BEFORE_LISTING + demand.entries / ENTRIES_PER_LOOKUP)
      await this.#list(place, demand);
  }

  get #ttlMs(): number {
    return Math.min(this.#sb.options.dcacheTtlMs, this.#sb.options.inodeTtlMs);
  }

  #demandFor(directory: Inode): Demand {
    let demand = this.#demands.get(directory);
    if (!demand) this.#demands.set(directory, (demand = new Demand()));
    return demand;
  }

  /** A folder is mostly looked up on the way to what is in it, which says nothing of its neighbours. */
  #isOnTheWay(place: Place): boolean {
    return this.#sb.names.peek(place)?.inode?.type === 'directory';
  }

  #hasPaidOff(directory: Inode, { hits }: Demand): boolean {
    return hits >= hitsToPayOff(directory.children?.size ?? 0);
  }

  /** If the last listing is too recent to have expired, the cache has no room for it, and would have none for the next. */
  #mayList({ listing, listedAtMs, entries }: Demand, trustedMs: number): boolean {
    const hasExpired = this.#sb.resources.clock.nowMs() - listedAtMs >= trustedMs;
    return trustedMs > 0 && !listing && hasExpired && entries <= MAX_ENTRIES;
  }

  /** Like readahead, it may fail silently. */
  #list(place: Place, demand: Demand): Promise<unknown> {
    const { directory } = place;
    // A thread whose turn it is may need this answer to get to its folder.
    const turns = this.#isOnTheWay(place) ? undefined : this.#turns;
    const list = () => {
      Object.assign(demand, { listedAtMs: this.#sb.resources.clock.nowMs(), lookups: 0, entries: 0, hits: 0 });
      return Listing.attempt(this.#sb, directory, ({ entries }) => (demand.entries += entries.length) <= MAX_ENTRIES);
    };
    return (demand.listing = (turns?.run(list, demand) ?? list()).finally(() => (demand.listing = undefined)));
  }
}
