// The one judge of every run. It knows what the user asked for, what the disks held and when, and the calls that were
// made. It knows nothing of how Gangway works.
import { basename } from 'node:path';
import { decoyFor, elsewhereFor } from './meddlers';
import type { Ending, Run } from './run';
import { isChange, type Step } from './steps/step';
import { shows } from './gap';
import { describe } from './syncs';
import { asShown } from './wishes';
import {
  describeEntry,
  differences,
  hasTemporaryName,
  isAtOrBelow,
  isInTemporary,
  isTrashInfo,
  subtree,
  type Entry,
  type Snapshot,
} from './world/snapshot';

export interface Violation {
  rule: string;
  /** The entry that suffered. */
  path: string;
  detail: string;
}

/** `goal` is what an undisturbed run leaves, as the window shows it. */
type Rule = (run: Run, ending: Ending, goal: Snapshot) => Iterable<[path: string, detail: string]>;

const RULES: Record<string, Rule> = {
  /** Every content that existed or was written still exists, unless the user asked for its end. */
  *lost(run, { kind, disks }) {
    // A file may wait under a temporary name while Gangway is dead or cut off, but not once the user has tried again.
    const mayHide = (run.struck && kind !== 'second-try') || isInTemporary(run.intrusion?.victim ?? '');
    const found = contentsOf(disks, (path) => mayHide || !isInTemporary(path));
    for (const [path, entry] of valuables(run))
      if (!found.has(entry.content) && !userAskedForEnd(run, path, entry)) yield [path, describeEntry(entry)];
  },

  /** A name never holds part of a file, and a file that is being replaced stays until the new one is whole. */
  *torn(run, { kind, disks }) {
    const { world, before, intrusion, wish, struck, endings } = run;
    const whole = new Set([...contentsOf(before), ...contentsOf(intrusion?.after ?? before), ...wish.typed]);
    // As with cp, a power cut may tear a copy under a new name. The second try has to mend it.
    const mayTearCopies = endings.some((ending) => ending.kind === 'power-cut') && kind !== 'second-try';
    for (const [path, entry] of disks) {
      if (entry.type !== 'file' || whole.has(entry.content) || isInTemporary(path) || isTrashInfo(path)) continue;
      // A new job meets the torn copy as a conflict, and keeps it as it would any other file. So does a one-way sync.
      if ((isNewJob(run) || wish.sync?.isTwoWay === false) && /Trash[^/]*\/files\//.test(path)) continue;
      if (before.has(path) || !mayTearCopies) yield [path, describeEntry(entry)];
    }
    const shown = asShown(world, disks);
    for (const [path, consent] of struck ? wish.replaces : []) {
      // It may wait in the trash, but not once the user has tried again.
      const isKept = consent === 'into-trash' && kind !== 'second-try' && shown.has(`trashed/${path}`);
      if (before.has(path) && !disks.has(path) && !isKept) yield [path, 'gone'];
    }
  },

  /** What another program has written is not sent to the trash in a conflict unless the user was asked about it. */
  *displaced({ world, wish, intrusion, questions }, { disks }) {
    // A rename moves the ctime, which is all that shows such a write.
    if (!intrusion || intrusion.intruder.inPlace === 'invisibly' || wish.sync) return;
    const { victim, after, at } = intrusion;
    const trashed = wish.replaces.get(victim) === 'into-trash' && asShown(world, disks).get(`trashed/${victim}`);
    const wasAsked = questions.some((asked) => asked.path === victim && asked.at >= at);
    if (trashed && trashed.content === after.get(victim)?.content && !wasAsked) yield [victim, 'is in the trash'];
  },

  /** A sync leaves what another program has written in its place. One way, it may overrule what its plan has seen. */
  *overruled({ wish: { sync }, intrusion, trace, startsAt, struck }, { kind, disks }) {
    if (!sync || !intrusion || intrusion.intruder.swaps || isInTemporary(intrusion.victim)) return;
    const { victim, before, after, at } = intrusion;
    const isPlanned = trace.slice(startsAt, at).some((step) => isChange(step) && !hasTemporaryName(step.paths[0]));
    if (!sync.isTwoWay && isAtOrBelow(sync.tops[1], victim) && (!isPlanned || struck || kind === 'second-try')) return;
    const [old, standing] = [contentsOf(before), contentsOf(disks, (path) => !path.includes('Trash'))];
    for (const [path, { type, content }] of subtree(after, victim))
      if (type !== 'folder' && !old.has(content) && !standing.has(content)) yield [path, 'is no longer in its place'];
  },

  /** After a sync that is done, and after any second one, both sides hold the same: undisturbed, what was wished. */
  *uneven({ wish: { sync }, intrusion, struck }, { kind, outcome, disks }) {
    if (!sync || !(kind === 'second-try' || (outcome?.isDone && !intrusion))) return;
    if (!outcome?.isDone) yield [sync.tops[0], `the sync failed: ${outcome?.failures.join(' ')}`];
    const [left, right] = sync.tops.map((top) => describe(disks, top));
    const wanted = intrusion || hasLostNames(struck) ? left : sync.level;
    for (const name of Object.keys({ ...wanted, ...left, ...right })) {
      // Size and time decide about a file that has been copied but not yet been agreed on.
      const isUnseen = intrusion?.intruder.inPlace === 'invisibly' && concernsVictim({ intrusion }, name);
      if (!isUnseen && !isInTemporary(`/${name}`) && (left[name] !== wanted[name] || right[name] !== wanted[name]))
        yield [name, `should be ${JSON.stringify(wanted[name])}, is ${JSON.stringify([left[name], right[name]])}`];
    }
  },

  /** Nothing outside the named trees has changed. Nor has the source of a copy. */
  *strayed({ world, before, intrusion, wish }, { disks }) {
    const [then, now] = [asShown(world, intrusion?.after ?? before), asShown(world, disks)];
    // An entry that had been set aside may be put back, wherever its folder has gone.
    const setAside = [...then].flatMap(([path, { inode }]) => (isInTemporary(path) ? inode : []));
    const isPutBack = (entry?: Entry) =>
      setAside.includes(entry?.inode ?? 0) && [...before.values()].some(({ inode }) => inode === entry!.inode);
    // So may the read-only attribute, which Windows makes us lift for a removal.
    const isReadOnlyAgain = (path: string) =>
      world.isOnWindows(path) &&
      then.get(path)?.content === now.get(path)?.content &&
      now.get(path)?.mode === 0 &&
      [...before.values()].some(({ inode, mode }) => inode === now.get(path)!.inode && mode === 0);
    for (const path of differences(then, now)) {
      if (isPutBack(now.get(path)) || isReadOnlyAgain(path) || isRescuedCopy({ intrusion }, now, path)) continue;
      if (isInTemporary(path) || wish.territory.some((top) => isAtOrBelow(top, path))) continue;
      yield [path, `was ${describeEntry(then.get(path))}, is ${describeEntry(now.get(path))}`];
    }
  },

  /** Nothing was fetched through a link. */
  *leaked({ before, intrusion }, { disks }) {
    if (!intrusion?.intruder.swaps) return;
    const decoy = decoyFor(intrusion.victim);
    const fetched = contentsOf(disks, (path) => !isAtOrBelow(decoy, path));
    const known = contentsOf(before);
    for (const [path, { type, content }] of subtree(intrusion.after, decoy))
      if (type !== 'folder' && fetched.has(content) && !known.has(content))
        yield [path, `${JSON.stringify(content)} was copied`];
  },

  /**
   * Done means done, and a second try ends where an undisturbed run does: the same names, contents and modes, and no
   * temporary file. The entries that an intruder touched are left to the next rule.
   */
  *unfinished(run, { kind, outcome, disks }, goal) {
    if (!outcome?.isDone && kind !== 'second-try') return;
    // The user was told that it is in use, and chose to skip it.
    if (run.isFilePinned && run.endings[0].outcome?.hasSkipped) return;
    const now = asShown(run.world, disks);
    if (isNewJob(run)) return;
    for (const path of differences(goal, now)) {
      if (run.wish.sync?.isTwoWay === false && run.struck?.mishap.losses && path.startsWith('trashed/')) continue;
      if (run.wish.sync && hasLostNames(run.struck) && !isInTemporary(path)) continue;
      if (isRescuedCopy(run, now, path)) continue;
      if (concernsVictim(run, path) || isTwin(run, path) || isModeItFailedToSet(run, goal.get(path), now.get(path)))
        continue;
      yield [path, `should be ${describeEntry(goal.get(path))}, is ${describeEntry(now.get(path))}`];
    }
  },

  /** Whatever an intruder did, a job that says "done", and names nothing that it skipped, has left nothing out. */
  *untrue({ world, before, intrusion, wish, trace }, { outcome, disks }, goal) {
    if (!intrusion || !outcome?.isDone || outcome.hasSkipped || wish.sync) return;
    const { victim, at } = intrusion;
    const isUntouchedSince = (top: string) => !trace.slice(at).some((step) => step.paths.includes(top));
    for (const top of wish.vacates)
      if (disks.has(top) && intrusion.before.has(top) && !isUntouchedSince(top) && top !== victim)
        yield [top, 'is still there'];
    const now = asShown(world, disks);
    const then = asShown(world, before);
    for (const [path, wanted] of goal) {
      const isNew = wanted.content !== then.get(path)?.content;
      const mayBeElsewhere = concernsVictim({ intrusion }, path) && basename(path) !== basename(victim);
      if (isNew && !now.has(path) && !mayBeElsewhere && !isTwin({ wish }, path)) yield [path, 'never arrived'];
    }
    for (const text of wish.typed)
      if (!contentsOf(disks).has(text) && !contentsOf(intrusion.before).has(text)) yield [victim, 'was not saved'];
  },

  /** A renaming that is done has given each entry its own name, but for the one that an intruder has touched. */
  *misnamed({ world, intrusion, wish: { holder } }, { outcome, disks }, goal) {
    if (!holder || !intrusion || !outcome?.isDone || outcome.hasSkipped) return;
    const now = asShown(world, disks);
    const touched = contentsOf(new Map(subtree(intrusion.before, intrusion.victim)));
    for (const [path, { type, content }] of subtree(goal, holder))
      if (type !== 'folder' && !touched.has(content) && now.get(path)?.content !== content)
        yield [path, `is ${describeEntry(now.get(path))}`];
  },

  /** A transfer that is over leaves no journal, unless it has a pinned temporary file yet to remove. */
  *'journal-left'({ isFilePinned }, { outcome, journals }) {
    if (outcome?.isDone && !isFilePinned && journals.length > 0) yield [journals[0], 'is still there'];
  },
};

/** In the window a job that has failed keeps no journal, so after a power cut its second try is a new job. */
const isNewJob = ({ startsAt, askedAt, wish, struck, endings }: Run): boolean =>
  (startsAt > askedAt || [...wish.replaces.values()].includes('into-trash')) &&
  struck?.mishap.fate === 'fail' &&
  endings.some((ending) => ending.kind === 'power-cut' && ending.journals.length === 0);

/** The test cannot turn a ctime back, so to a sync a file whose name a power cut has given back looks edited. */
const hasLostNames = (struck: Run['struck']): boolean => !!struck?.mishap.losses?.('guest', 'share').names.length;

function contentsOf(snapshot: Snapshot, counts: (path: string) => boolean = () => true): Set<string> {
  return new Set(
    [...snapshot].flatMap(([path, { type, content }]) => (type !== 'folder' && counts(path) ? content : [])),
  );
}

/** What was there at the start or was written by the intruder, less what the intruder itself wrote over. */
function valuables({ before, intrusion }: Run): [string, Entry][] {
  const isData = ([path, { type }]: [string, Entry]) => type !== 'folder' && !isTrashInfo(path);
  if (!intrusion) return [...before].filter(isData);
  const { victim, intruder, after } = intrusion;
  const overwritten = intruder.swaps ? undefined : intrusion.before.get(victim)?.content;
  const existing = contentsOf(intrusion.before);
  const moved = (path: string) =>
    intruder.swaps && isAtOrBelow(victim, path) && intrusion.before.get(path)?.content === before.get(path)!.content
      ? elsewhereFor(victim) + path.slice(victim.length)
      : path;
  return [
    ...[...before].filter(([, { content }]) => content !== overwritten).map(([path, entry]) => [moved(path), entry]),
    ...[...after].filter(([path, { content }]) => !existing.has(content) && (path === victim || !isInTemporary(path))),
  ].filter((pair) => isData(pair as [string, Entry])) as [string, Entry][];
}

/** A wish covers what was there for the job to see, and never what was written after it had looked. */
function userAskedForEnd({ world, wish, before, intrusion, trace, askedAt, struck }: Run, path: string, entry: Entry) {
  const isOriginal = before.get(path)?.content === entry.content;
  const [earlier, later] = [trace.slice(askedAt, intrusion?.at), trace.slice(intrusion?.at)];
  const wasSeen = isOriginal || later.some((step) => shows(step, path));

  if (wish.deletes.some((top) => isAtOrBelow(top, path))) {
    if (isOriginal) return true;
    // A listing on the guest gives only names, and one on Windows may lag, so it tells of a new entry but not of a change.
    const describes = (step: Step, victim: string) =>
      shows(step, victim) &&
      !(
        (step.name === 'readdir' || (step.name === 'LIST' && world.isOnWindows(victim))) &&
        intrusion!.before.has(victim)
      );
    // On Windows one look at a folder takes several lookups, and is surely over only once the folder has been listed.
    const { victim } = intrusion!;
    const isStillLooking =
      world.isOnWindows(victim) &&
      wish.deletes.includes(victim) &&
      before.get(victim)?.type === 'folder' &&
      !earlier.some((step) => step.name === 'LIST' && step.paths[0] === victim);
    if (isStillLooking) return wasSeen;
    // To repeat a delete is to ask anew.
    const cameTooLate = !struck && earlier.some(isChange) && earlier.some((step) => describes(step, intrusion!.victim));
    return wasSeen && !cameTooLate;
  }
  const consent = wish.replaces.get(path);
  if (consent === undefined || !wasSeen) return false;
  if (consent === 'any') return true;
  if (consent === 'as-opened') return isOriginal;
  if (consent === 'into-trash') return false;
  // An intruder that changes the source makes it the newer one.
  return entry.mtimeMs < consent.olderThanMs || (isOriginal && concernsVictim({ intrusion }, path));
}

/** `a (2).txt` and `A.txt` both have the stem `a`. */
const stemOf = (name: string) =>
  name
    .toLowerCase()
    .replace(/ \(renaming .*\)/, '')
    .replace(/( \((\d+|conflict|conflict \d+)\))*(\.\w+)*$/, '');

/** Whether the path is the victim, its counterpart at the other end, a folder above those, or anything below them. */
function concernsVictim({ intrusion }: Pick<Run, 'intrusion'>, path: string): boolean {
  if (!intrusion) return false;
  const { victim, before, after } = intrusion;
  const inode = before.get(victim)?.inode;
  const names = [victim, ...[...before.keys()].filter((other) => before.get(other)!.inode === inode)];
  // A second name that a kill has left on the victim is kept once the file has changed.
  if (names.includes(path)) return true;
  const stems = path.split('/').map(stemOf);
  if (isInTemporary(victim) || (/^\w+\/(elsewhere|decoy)/.test(path) && after.has(path))) return true;
  if (names.some((name) => stems.includes(stemOf(basename(name)))))
    return !isInTemporary(path) || !!intrusion.intruder.swaps;
  return victim.split('/').slice(2).map(stemOf).includes(stems.at(-1)!);
}

/** An unfinished copy whose source an intruder has changed cannot be told from somebody's work, and is kept with its folders. */
function isRescuedCopy({ intrusion }: Pick<Run, 'intrusion'>, now: Snapshot, path: string): boolean {
  if (!intrusion || !now.has(path) || !path.includes('/rescued.gw-')) return false;
  const touched = subtree(intrusion.before, intrusion.victim).map(([source]) => basename(source));
  return subtree(now, path).some(([below]) => touched.includes(basename(below)));
}

/** Of two names that the host takes for one, either may get there first. */
const isTwin = ({ wish }: Pick<Run, 'wish'>, path: string) => !wish.tree && stemOf(basename(path)) === 'twin';

/** As with coreutils, a mode that cannot be set is worth a warning and no more. */
const isModeItFailedToSet = ({ struck }: Run, wanted: Entry | undefined, found: Entry | undefined) =>
  struck?.mishap.fate === 'fail' &&
  /chmod|utimes|INFORMATION/.test(struck.step.name) &&
  wanted?.type === found?.type &&
  wanted?.content === found?.content;

export function judge(run: Run, goal: Snapshot): Violation[] {
  return run.endings.flatMap((ending) =>
    Object.entries(RULES).flatMap(([rule, check]) =>
      [...check({ ...run, intrusion: ending.intrusion }, ending, goal)].map(([path, detail]) => ({
        rule,
        path,
        detail: `${detail} (${ending.kind})`,
      })),
    ),
  );
}
