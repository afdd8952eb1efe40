// Going down both trees at once. Each folder is listed once on each side, and a file costs a call only if the listings
// leave a doubt about it. What is equal is counted, and noted in the agreed state; only what differs is kept.
import { hasCode, toFsError, type FsError } from '../../base/errors';
import { Exclusions } from '../../base/exclusions';
import { allFinished, Semaphore } from '../../base/semaphore';
import type { Folder } from '../../volumes/folder';
import { childOf, formatLocation, joinPath, type Location } from '../../volumes/location';
import { refuseGangwayMount } from '../../volumes/mount-points';
import type { Entry } from '../../volumes/volume';
import { HALTED, isHostAway, refusal } from '../work/failures';
import { FILES_AT_ONCE, type Job } from '../work/job';
import { Lanes } from '../work/lanes';
import { jobTooLarge, MAX_DEPTH, MAX_JOB_ENTRIES, tooDeep } from '../work/limits';
import type { AgreedFolder, Agreement } from './agreed/agreed-folder';
import { changeSince, isLinkShownAsFile, isMountPoint, serialOf, stampOf } from './agreed/stamp';
import type { Branch, Findings } from './comparison';
import { judge, judgeClosely, kindOf, trueInfo, type Judging } from './judge';
import { listBoth, obstacleTo, pairUp, type Couple } from './pairing';
import { Renewal } from './renewal';
import { Scope } from './scope';
import { isWithinTick } from './times';
import { isAnchorOf, overlap, overlapByPath, type Top } from './tops';
import { onBoth, opposite, SIDES } from './types';
import type { Both, DifferenceKind, Found, Side } from './types';

/** Enough to keep the host busy. More listings would only live long enough to make work for the garbage collector. */
const FOLDERS_LISTED_AT_ONCE = 6;

interface Place {
  folders: Both<Folder | undefined>;
  paths: Both<string>;
  depth: number;
  agreed: AgreedFolder;
  /** All of it is looked at, whatever the scope. */
  isStrange: boolean;
}

/** One folder while its entries are judged. */
interface Visit extends Place {
  branch: Branch;
  /** The agreements that will stand afterwards. */
  kept: Agreement[];
  isAmended: boolean;
  /** Sides whose listing may lack names. */
  isPatchy: Both<boolean>;
}

interface Case extends Couple {
  agreement: Agreement | undefined;
}

const isFolder = (entry: Entry | undefined): boolean => entry?.stat.type === 'directory';

const nameOn = (side: Side, couple: Couple): string => (couple[side] ?? couple[opposite(side)])?.name ?? '';

const pathsOf = ({ paths }: Place, couple: Couple) => onBoth((side) => joinPath(paths[side], nameOn(side, couple)));

/** Whether the two sides spell the name differently, and did not when they agreed, or not in this way. */
const isRespelt = ({ left, right, agreement }: Case): boolean =>
  agreement !== undefined &&
  left?.name !== right?.name &&
  (agreement.left.name !== left?.name || agreement.right.name !== right?.name);

const changedMeanwhile = (at: Location): FsError =>
  refusal('ESTALE', 'compare', at, 'It came or went while the folders were being compared.', 'Try again.');

/** It would pass for an edit, and its stored form would replace the real link on the other side. */
function refuseDisguisedLink({ folders }: Place, one: Case): void {
  for (const side of SIDES) {
    const [stamp, entry, folder] = [one.agreement?.[side], one[side], folders[side]];
    if (!stamp || !entry || !folder || !isLinkShownAsFile(stamp, entry.stat)) continue;
    const cause = 'It is a link, which the share now shows as a file.';
    throw refusal('EINVAL', 'compare', childOf(folder.location, entry.name), cause, 'Use the option mfsymlinks again.');
  }
}

export class Walk {
  readonly findings: Findings = {
    equalCount: 0,
    fileCounts: { left: 0, right: 0 },
    isEmpty: { left: true, right: true },
    problems: [],
    remounted: [],
    overlaps: false,
    lookalikes: [],
  };
  readonly renewals = onBoth((side) => new Renewal(side));
  readonly #job: Job;
  readonly #request: Judging;
  readonly #tops: Both<Top>;
  readonly #ownPaths: Set<string>;
  readonly #exclusions: Exclusions;
  readonly #scope: Scope;
  readonly #listings = new Semaphore(FOLDERS_LISTED_AT_ONCE);
  readonly #startedAtMs = Date.now();
  /** It ends the whole walk, where another error only makes one entry unknown. */
  #refusal: FsError | undefined;

  constructor(job: Job, request: Judging, tops: Both<Top>, ownPaths: readonly string[]) {
    this.#job = job;
    this.#request = request;
    this.#tops = tops;
    this.#ownPaths = new Set(ownPaths);
    this.#exclusions = new Exclusions(request.exclude);
    this.#scope = new Scope(request);
    this.findings.overlaps = overlapByPath(tops);
  }

  from(folders: Both<Folder | undefined>, agreed: AgreedFolder): Promise<Branch> {
    return this.#folder({ folders, paths: { left: '/', right: '/' }, depth: 0, agreed, isStrange: agreed.isEmpty });
  }

  async #folder(place: Place): Promise<Branch> {
    const job = this.#job;
    await job.waitOutPause();
    for (const side of SIDES) this.#lookForOtherTop(side, place.folders[side]);
    const branch: Branch = { nodes: [], agreed: place.agreed, isComplete: true };
    const visit: Visit = { ...place, branch, kept: [], isAmended: false, isPatchy: { left: false, right: false } };
    const open = await this.#listings.run(1, () => this.#listAndSift(visit));
    const examine = (one: Case) =>
      this.#examine(visit, one).catch((error: unknown) => this.#unknown(visit, one, error));
    const holdsFolder = ({ left, right }: Case) => isFolder(left) || isFolder(right);
    const leaves = open.filter((one) => !holdsFolder(one));
    await new Lanes(FILES_AT_ONCE).each(leaves, examine);
    await job.lanes.each(open.filter(holdsFolder), examine);
    if (visit.isAmended) place.agreed.write(visit.kept);
    return branch;
  }

  /** Settles all that the listings show to be equal, and gives the rest. */
  async #listAndSift(visit: Visit): Promise<Case[]> {
    const { folders, branch, depth } = visit;
    const [job, findings] = [this.#job, this.findings];
    const current = folders.left ?? folders.right;
    if (current) job.tally.current = { folder: current, name: '.' };
    const listings = await listBoth(job, folders);
    for (const side of SIDES) {
      const { problems, holdsOwnNames } = listings[side];
      for (const problem of problems) findings.problems.push(problem);
      visit.isPatchy[side] = problems.length > 0;
      if (problems.length > 0 || holdsOwnNames) branch.isComplete = false;
    }
    const agreements = visit.agreed.read();
    const couples = await pairUp({
      folders,
      listings,
      capabilities: onBoth((side) => this.#tops[side].capabilities),
      wasAgreed: (side, name) => agreements.find(side, name) !== undefined,
    });
    job.tally.totalEntries += couples.length;
    if (job.tally.totalEntries > MAX_JOB_ENTRIES)
      throw (this.#refusal = jobTooLarge('compare', formatLocation(this.#tops.left.location)));

    const open: Case[] = [];
    for (const couple of couples) {
      const { left, right, twin } = couple;
      if (this.#isLeftOut(visit, 'left', left) || this.#isLeftOut(visit, 'right', right)) {
        // What happens while an entry is left out never removes anything.
        if (agreements.take(left?.name, right?.name)) visit.isAmended = true;
        branch.isComplete = false;
        continue;
      }
      if (left && !isFolder(left)) findings.fileCounts.left++;
      if (right && !isFolder(right)) findings.fileCounts.right++;
      if (depth === 0) for (const side of SIDES) findings.isEmpty[side] &&= !couple[side];
      // A twin is not missing from the other side because somebody has removed it there.
      const agreement = twin === undefined ? agreements.take(left?.name, right?.name) : undefined;
      if (agreement && left) this.renewals.left.meet(agreement.left, left.stat);
      if (agreement && right) this.renewals.right.meet(agreement.right, right.stat);
      if (this.#scope.holdsBack(visit.paths.left, nameOn('left', couple))) {
        branch.isComplete = false;
        if (agreement) visit.kept.push(agreement);
      } else if (!this.#settleAtOnce(visit, couple, agreement)) open.push({ ...couple, agreement });
    }
    // The rest are gone from both sides, unless a listing has failed on one that the next will show.
    const mayStillExist = SIDES.some((side) => listings[side].problems.some(({ code }) => code !== 'EILSEQ'));
    if (mayStillExist) for (const agreement of agreements) visit.kept.push(agreement);
    else if (agreements.size > 0) visit.isAmended = true;
    return open;
  }

  #isLeftOut({ folders, paths }: Place, side: Side, entry: Entry | undefined): boolean {
    if (!entry) return false;
    if (!this.#exclusions.isEmpty && this.#exclusions.excludes(joinPath(paths[side], entry.name), isFolder(entry)))
      return true;
    const holder = folders[side]?.location;
    return isFolder(entry) && holder?.share === null && this.#ownPaths.has(joinPath(holder.path, entry.name));
  }

  /** The way of nearly every file. */
  #settleAtOnce(visit: Visit, { left, right }: Couple, agreement: Agreement | undefined): boolean {
    if (!left || !right || isFolder(left) || isFolder(right)) return false;
    if (agreement && (agreement.left.name !== left.name || agreement.right.name !== right.name)) return false;
    const verdict = judge(this.#request, left.stat, right.stat, agreement);
    if (verdict === 'equal') this.#agree(visit, { left, right }, agreement);
    else if (verdict !== 'agreed') return false;
    else if (agreement) visit.kept.push(agreement);
    this.findings.equalCount++;
    return true;
  }

  #agree(visit: Visit, entries: Both<Entry>, before: Agreement | undefined, folder?: AgreedFolder): void {
    const stamps = onBoth((side) => {
      const { name, stat } = entries[side];
      return stampOf(name, stat, visit.folders[side]);
    });
    const isUnsure = SIDES.some(
      (side) => stamps[side].type === 'file' && isWithinTick(stamps[side], this.#startedAtMs),
    );
    const isAsBefore = (side: Side) => {
      const [old, now] = [before?.[side], stamps[side]];
      const isSameEntry = old?.name === now.name && old.serial === now.serial && old.isMountPoint === now.isMountPoint;
      return isSameEntry && changeSince(old, entries[side].stat) === 'none';
    };
    visit.isAmended ||= !SIDES.every(isAsBefore) || before?.isUnsure !== isUnsure || before.folder !== folder;
    visit.kept.push({ ...stamps, isUnsure, folder });
  }

  async #examine(visit: Visit, one: Case): Promise<void> {
    await this.#job.waitOutPause();
    refuseDisguisedLink(visit, one);
    const { left, right } = one;
    if (left && right && isFolder(left) && isFolder(right)) return this.#twoFolders(visit, one, { left, right });
    if (left && right && !isFolder(left) && !isFolder(right)) return this.#twoLeaves(visit, one, { left, right });
    if (!left || !right) await this.#makeSureOfAbsence(visit, one, left ? 'left' : 'right');
    const known = this.#hasOtherDisk(visit, one) ? undefined : one.agreement?.folder;
    const inner = isFolder(left) || isFolder(right) ? await this.#enter(visit, one, known, true) : undefined;
    this.#differ(visit, one, left && right ? 'other-type' : left ? 'only-left' : 'only-right', inner);
  }

  /** Whether a disk has been mounted on the entry, or remounted. What was agreed in there was about another folder. */
  #hasOtherDisk({ folders }: Visit, one: Case): boolean {
    return SIDES.some((side) => {
      const [stamp, entry, parent] = [one.agreement?.[side], one[side], folders[side]];
      if (stamp?.type !== 'directory' || !parent) return false;
      if (stamp.isMountPoint === (entry !== undefined && isMountPoint(entry.stat, parent))) return false;
      return this.findings.remounted.push({ side, location: childOf(parent.location, stamp.name) }) > 0;
    });
  }

  /** For an entry on one `side` alone, which may be about to be removed from there. */
  async #makeSureOfAbsence({ folders, isPatchy }: Visit, one: Case, side: Side): Promise<void> {
    const [{ name, stat }, folder, other] = [one[side] as Entry, folders[side] as Folder, folders[opposite(side)]];
    const mayBeUnlisted = other && isPatchy[opposite(side)] && !this.#obstacle(folder, side, one);
    if (mayBeUnlisted && (await other.look(name))) throw changedMeanwhile(childOf(other.location, name));
    if (one.agreement) one[side] = { name, stat: await trueInfo({ folder, name, seen: stat }) };
  }

  async #twoLeaves(visit: Visit, one: Case, listed: Both<Entry>): Promise<void> {
    const sightings = onBoth((side) => {
      const { name, stat } = listed[side];
      return { folder: visit.folders[side] as Folder, name, seen: stat };
    });
    const { isEqual, infos } = await judgeClosely(this.#job, this.#request, sightings, one.agreement);
    const entries = onBoth((side) => ({ name: listed[side].name, stat: infos[side] }));
    if (!isEqual) return this.#differ(visit, { ...one, ...entries }, kindOf(infos));
    if (isRespelt(one)) return this.#differ(visit, { ...one, ...entries }, 'respelt');
    this.#agree(visit, entries, one.agreement);
    this.findings.equalCount++;
  }

  async #twoFolders(visit: Visit, one: Case, entries: Both<Entry>): Promise<void> {
    const { agreement } = one;
    const known = this.#hasOtherDisk(visit, one) ? undefined : agreement?.folder;
    const isAsKnown = known && SIDES.every((side) => agreement?.[side].serial === serialOf(entries[side].stat));
    const isStrange = visit.isStrange || !isAsKnown;
    const isEntered = isStrange || isRespelt(one) || this.#scope.includes(pathsOf(visit, one).left);
    const inner = isEntered ? await this.#enter(visit, one, known, isStrange) : undefined;
    const unseenCount = inner ? 0 : (known?.fileCount ?? 0);
    for (const side of SIDES) {
      this.findings.fileCounts[side] += unseenCount;
      this.renewals[side].passOver(unseenCount);
    }
    const folder = inner?.agreed ?? known;
    if (isRespelt(one) && known) return this.#differ(visit, one, 'respelt', inner);
    this.#agree(visit, entries, agreement, folder);
    this.findings.equalCount++;
    if (inner?.nodes.length) visit.branch.nodes.push({ ...this.#found(visit, one), difference: undefined, inner });
  }

  /** Walks the folder, on the sides where the entry is one. */
  async #enter(visit: Visit, one: Case, known: AgreedFolder | undefined, isStrange: boolean): Promise<Branch> {
    const folders: Both<Folder | undefined> = { left: undefined, right: undefined };
    const enter = async (side: Side): Promise<void> => {
      const [entry, parent] = [one[side], visit.folders[side]];
      if (!entry || !parent || !isFolder(entry)) return;
      const location = childOf(parent.location, entry.name);
      if (visit.depth >= MAX_DEPTH) throw tooDeep(formatLocation(location));
      if (isMountPoint(entry.stat, parent) || !entry.stat.hostId) await refuseGangwayMount(location);
      folders[side] = await parent.enter(entry.name, entry.stat);
    };
    try {
      await allFinished(SIDES.map(enter));
      const agreed = known ?? visit.agreed.newSubfolder();
      return await this.#folder({ folders, paths: pathsOf(visit, one), depth: visit.depth + 1, agreed, isStrange });
    } finally {
      for (const side of SIDES) await folders[side]?.close();
    }
  }

  #lookForOtherTop(side: Side, folder: Folder | undefined): void {
    const isOtherTop = folder ? isAnchorOf(this.#tops[opposite(side)], folder) : false;
    this.findings.overlaps ||= isOtherTop === true;
    if (this.findings.overlaps && this.#request.direction) throw (this.#refusal = overlap(this.#tops));
    if (folder && isOtherTop === undefined) this.findings.lookalikes.push({ side, location: folder.location });
  }

  #obstacle(folder: Folder, side: Side, one: Case): FsError | undefined {
    return obstacleTo(this.#tops[opposite(side)].capabilities, folder.location, one[side] as Entry, one.twin);
  }

  #found({ folders }: Visit, one: Case): Both<Found | undefined> {
    return onBoth((side) => {
      const [entry, stamp] = [one[side], one.agreement?.[side]];
      if (!entry) return undefined;
      const since = !stamp ? 'new' : changeSince(stamp, entry.stat) === 'none' ? 'unchanged' : 'changed';
      const obstacle = this.#obstacle(folders[side] as Folder, side, one);
      return { name: entry.name, info: entry.stat, since, isRespelt: stamp && stamp.name !== entry.name, obstacle };
    });
  }

  /** What was agreed about the entry stands until a sync has dealt with it. */
  #differ(visit: Visit, one: Case, kind: DifferenceKind, inner?: Branch, problem?: FsError): void {
    const paths = pathsOf(visit, one);
    const found = this.#found(visit, one);
    const holdsMore = inner && !inner.isComplete;
    const difference = { path: paths.left, paths, kind, ...found, innerCount: 0, holdsMore, problem };
    visit.branch.nodes.push({ ...found, difference, inner });
    if (problem || holdsMore) visit.branch.isComplete = false;
    if (one.agreement) visit.kept.push(one.agreement);
  }

  #unknown(visit: Visit, one: Case, thrown: unknown): void {
    if (thrown === HALTED || thrown === this.#refusal || isHostAway(thrown)) throw thrown;
    const side = one.left ? 'left' : 'right';
    const location = childOf((visit.folders[side] as Folder).location, nameOn(side, one));
    const error = toFsError(thrown, { operation: 'compare', path: formatLocation(location) });
    this.#differ(visit, one, 'unknown', undefined, hasCode(error, 'ENOENT') ? changedMeanwhile(location) : error);
  }
}
