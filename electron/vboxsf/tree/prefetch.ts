// A program that stats one name after another in a folder (git status, make, a slow ls -l) will go on doing so, and
// so will a job whose names have left the cache. After a few such lookups, one listing answers all the rest.
import type { Superblock } from '../superblock';
import { NEVER, type Inode } from './inode';
import { Listing } from './listing';

const LOOKUPS_BEFORE_LISTING = 6;
/** A lookup costs the host about as much as this many entries of a listing. */
const ENTRIES_PER_LOOKUP = 100;
/** Beyond this a listing takes longer than its answers stay fresh. */
const MAX_ENTRIES = 5000;

interface Demand {
  sinceMs: number;
  lookups: number;
  listedAtMs: number;
  /** At the last prefetch. */
  entries: number;
}

const demands = new WeakMap<Inode, Demand>();

/** To be told of each lookup that went to the host and found something. The caller holds the path lock. */
export async function prefetchIfInDemand(sb: Superblock, directory: Inode, maxAgeMs?: number): Promise<void> {
  const trustedMs = maxAgeMs ?? Math.min(sb.options.dcacheTtlMs, sb.options.inodeTtlMs);
  const nowMs = sb.resources.clock.nowMs();
  const demand = demands.get(directory) ?? { sinceMs: NEVER, lookups: 0, listedAtMs: NEVER, entries: 0 };
  demands.set(directory, demand);
  // If the last listing is too recent to have expired, the cache has no room for it, and would have none for the next.
  if (trustedMs === 0 || nowMs - demand.listedAtMs < trustedMs || demand.entries > MAX_ENTRIES) return;
  if (nowMs - demand.sinceMs >= trustedMs) Object.assign(demand, { sinceMs: nowMs, lookups: 0 });
  if (++demand.lookups < LOOKUPS_BEFORE_LISTING + demand.entries / ENTRIES_PER_LOOKUP) return;
  Object.assign(demand, { listedAtMs: nowMs, lookups: 0, entries: 0 });
  // Like readahead, it may fail silently.
  await Listing.attempt(sb, directory, ({ entries }) => (demand.entries += entries.length) <= MAX_ENTRIES);
}
