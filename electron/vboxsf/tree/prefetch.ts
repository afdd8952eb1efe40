// A program that stats one name after another in a folder (git status, make, a slow ls -l) will go on doing so.
// After a few such lookups, one listing answers all the rest.
import type { Superblock } from '../superblock';
import type { Inode } from './inode';
import { Listing } from './listing';

const LOOKUPS_BEFORE_LISTING = 6;
/** A lookup costs the host about as much as this many entries of a listing. */
const ENTRIES_PER_LOOKUP = 100;
/** Beyond this a listing takes longer than its answers stay fresh. */
const MAX_ENTRIES = 5000;

interface Demand {
  sinceMs: number;
  lookups: number;
  /** At the last prefetch. */
  entries: number;
}

const demands = new WeakMap<Inode, Demand>();

/** To be told of each lookup that went to the host and found something. The caller holds the path lock. */
export async function prefetchIfInDemand(sb: Superblock, directory: Inode): Promise<void> {
  const { clock } = sb.resources;
  const demand = demands.get(directory) ?? { sinceMs: -Infinity, lookups: 0, entries: 0 };
  demands.set(directory, demand);
  if (clock.nowMs() - demand.sinceMs >= Math.min(sb.options.dcacheTtlMs, sb.options.inodeTtlMs)) {
    demand.sinceMs = clock.nowMs();
    demand.lookups = 0;
  }
  if (++demand.lookups < LOOKUPS_BEFORE_LISTING + demand.entries / ENTRIES_PER_LOOKUP || demand.entries > MAX_ENTRIES)
    return;
  demand.lookups = demand.entries = 0;
  // Like readahead, it may fail silently.
  await Listing.attempt(sb, directory, ({ entries }) => (demand.entries += entries.length) <= MAX_ENTRIES);
}
