// Which entry of one side is which of the other. Equal names pair. Other spellings pair where a disk takes them for
// one name, and since hosts lie about that, the disk is asked.
import { ignoring, type FsError } from '../../base/errors';
import { isSameFile, nameKey } from '../../base/identity';
import { objectionTo } from '../../base/name-limits';
import { allFinished } from '../../base/semaphore';
import type { Folder } from '../../volumes/folder';
import { childOf, type Location } from '../../volumes/location';
import type { Capabilities, Entry } from '../../volumes/volume';
import { handles } from '../work/budget';
import { HALTED, refusal } from '../work/failures';
import type { Job } from '../work/job';
import { listFolderWithinLimit } from '../work/limits';
import { isOwnName } from './own-names';
import { onBoth, opposite, SIDES, type Both, type Side } from './types';

export interface Listing {
  entries: Map<string, Entry>;
  problems: FsError[];
  holdsOwnNames: boolean;
}

export interface Couple extends Both<Entry | undefined> {
  /** Of an entry on one side alone: the name that stands in its way on the other. */
  twin?: string;
}

async function list(job: Job, folder: Folder | undefined): Promise<Listing> {
  const listing: Listing = { entries: new Map(), problems: [], holdsOwnNames: false };
  if (!folder) return listing;
  await handles.run(1, async () => {
    for await (const { entries, problems } of listFolderWithinLimit(folder)) {
      if (job.stopped) throw HALTED;
      for (const entry of entries) {
        if (isOwnName(entry.name)) listing.holdsOwnNames = true;
        else listing.entries.set(entry.name, entry);
      }
      listing.problems.push(...problems);
    }
  });
  return listing;
}

export async function listBoth(job: Job, folders: Both<Folder | undefined>): Promise<Both<Listing>> {
  const listings = onBoth((side) => list(job, folders[side]));
  await allFinished([listings.left, listings.right]);
  return { left: await listings.left, right: await listings.right };
}

const twinInTheWay = (at: Location, twin: string): FsError =>
  refusal('EEXIST', 'copy', at, `The other side takes its name for the same as “${twin}”.`, 'Rename one of the two.');

export interface Pairing {
  folders: Both<Folder | undefined>;
  listings: Both<Listing>;
  capabilities: Both<Capabilities>;
  /** Such a name has the first claim to another spelling. */
  wasAgreed: (side: Side, name: string) => boolean;
}

function byKey(entries: Iterable<Entry>): Map<string, Entry[]> {
  const groups = new Map<string, Entry[]>();
  for (const entry of entries) {
    const key = nameKey(entry.name, 'any-host');
    groups.set(key, [...(groups.get(key) ?? []), entry]);
  }
  return groups;
}

/** Gives couples for the `singles` of one side that the other side answers to, and takes them out of the singles. */
async function pairSpellings({ folders, listings, wasAgreed }: Pairing, singles: Both<Set<Entry>>, side: Side) {
  const [other, couples] = [opposite(side), [] as Couple[]];
  const folder = folders[other];
  if (!folder || singles[side].size === 0) return couples;
  const rivals = byKey(listings[other].entries.values());
  const claimants = [...singles[side]]
    .filter(({ name }) => rivals.has(nameKey(name, 'any-host')) && !objectionTo(name, folder.capabilities.naming))
    .sort((a, b) => Number(wasAgreed(side, b.name)) - Number(wasAgreed(side, a.name)) || (a.name < b.name ? -1 : 1));
  for (const entry of claimants) {
    const found = await folder.look(entry.name).catch(ignoring('EILSEQ', 'ENAMETOOLONG'));
    const rival = found && rivals.get(nameKey(entry.name, 'any-host'))?.find(({ stat }) => isSameFile(stat, found));
    if (!rival) continue;
    singles[side].delete(entry);
    const couple: Couple = { left: undefined, right: undefined, [side]: entry };
    if (singles[other].delete(rival)) couple[other] = rival;
    else couple.twin = rival.name;
    couples.push(couple);
  }
  return couples;
}

/** Of several names that would be one on the other side, the first in order may go there. */
function* leaveSingle({ capabilities }: Pairing, singles: Set<Entry>, side: Side): Generator<Couple> {
  const firsts = new Map<string, string>();
  for (const entry of [...singles].sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const key = nameKey(entry.name, capabilities[opposite(side)].nameRule);
    const twin = firsts.get(key);
    if (twin === undefined) firsts.set(key, entry.name);
    yield { left: undefined, right: undefined, [side]: entry, ...(twin !== undefined && { twin }) };
  }
}

export async function pairUp(pairing: Pairing): Promise<Couple[]> {
  const { left, right } = pairing.listings;
  const couples: Couple[] = [];
  const singles = { left: new Set<Entry>(), right: new Set<Entry>() };
  for (const entry of left.entries.values()) {
    const partner = right.entries.get(entry.name);
    if (partner) couples.push({ left: entry, right: partner });
    else singles.left.add(entry);
  }
  if (couples.length < right.entries.size)
    for (const entry of right.entries.values()) if (!left.entries.has(entry.name)) singles.right.add(entry);
  for (const side of SIDES) for (const couple of await pairSpellings(pairing, singles, side)) couples.push(couple);
  for (const side of SIDES) for (const couple of leaveSingle(pairing, singles[side], side)) couples.push(couple);
  return couples;
}

/** Why an entry of `folder` cannot be copied to a disk with these capabilities, if it cannot. */
export function obstacleTo(target: Capabilities, folder: Location, { name, stat }: Entry, twin?: string) {
  const stop = (code: 'ENXIO' | 'EINVAL' | 'EPERM', cause: string, remedy: string) =>
    refusal(code, 'copy', childOf(folder, name), cause, remedy);
  if (stat.type === 'other') return stop('ENXIO', 'It is a pipe, a socket or a device.', 'It was left out.');
  if (stat.isJunction) return stop('ENXIO', 'It is a junction, which a sync never follows.', 'It was left out.');
  const objection = objectionTo(name, target.naming);
  if (objection) return stop('EINVAL', objection.cause, 'Rename it, or leave it out.');
  if (stat.type === 'symlink' && !target.symlinks)
    return stop('EPERM', 'It is a link, and the share allows none.', 'Use the option mfsymlinks, or leave it out.');
  return twin === undefined ? undefined : twinInTheWay(childOf(folder, name), twin);
}
