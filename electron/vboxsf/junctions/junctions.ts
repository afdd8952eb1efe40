// The junctions of a Windows host: links to folders, whose target the host follows but will not tell.
//
// In the tree a junction is a directory, so that paths lead through it. As an entry it is a link: that is how `lstat` and
// listings show it, `unlink` takes it and `rmdir` does not. So whatever follows no link stays out of it.
//
// Invariants: on a Windows host no folder is learnt without a finding, and an inode never becomes or ceases to be a junction.
import type { Clock } from '../../base/clock';
import { stated } from '../../base/errors';
import { isPlainName } from '../../base/paths';
import { allFinished } from '../../base/semaphore';
import type { DirInfo, ObjectInfo } from '../../shfl/structures';
import { LINK_MODE } from '../attributes';
import { failure } from '../names';
import type { RemoteShare } from '../remote/remote-share';
import type { Handles } from '../tree/handles';
import { NEVER, type Inode } from '../tree/inode';
import type { NameCache, Place } from '../tree/name-cache';
import type { FileType, Stat } from '../types';
import { Evidence, haveSameTimes, ignoringRefusal, isFolder, isMarked, type Finding } from './evidence';

/** How long a finding outlasts our own changes to the folder's entries. */
const OWN_CHANGES_TRUST_MS = 2000;
/** A finding this young is not doubted, which spares a walk through a tree most of the cost. */
const BEYOND_DOUBT_MS = 1000;

/** A finding, and the folder as it was when that was made. */
export type Verdict = Finding & { seen: ObjectInfo; atMs: number };

export const LEADS_NOWHERE = stated('It is a junction that leads nowhere.', 'Remove it, or mend it on the host.');

export const targetUntold = () =>
  failure('EINVAL', stated('It is a junction, and the host does not tell where it leads.', 'Look at it on the host.'));

/** Turns the attributes of an inode into those of its entry. */
export function asEntry(stat: Stat, verdict: Verdict | undefined): Stat {
  if (verdict?.kind === 'marked') return { ...stat, mayBeJunction: true };
  if (verdict?.kind !== 'junction') return stat;
  const { mtime, btime } = verdict.own;
  const link = { type: 'symlink', mode: LINK_MODE, hostMode: LINK_MODE, sizeBytes: 0, allocatedBytes: 0 } as const;
  return { ...stat, ...link, atimeNs: mtime, mtimeNs: mtime, ctimeNs: mtime, btimeNs: btime, isJunction: true };
}

export class Junctions {
  readonly #share: RemoteShare;
  readonly #names: NameCache;
  readonly #clock: Clock;
  readonly #evidence: Evidence;
  readonly #verdicts = new WeakMap<Inode, Verdict>();
  readonly #doubted = new WeakSet<Verdict>();
  /** By path, the birth times of folders that were taken for junctions until the host refused to unlink them. */
  readonly #provedReal = new Map<string, bigint>();

  constructor(share: RemoteShare, names: NameCache, handles: Handles, clock: Clock) {
    this.#share = share;
    this.#names = names;
    this.#clock = clock;
    this.#evidence = new Evidence(share, names, handles);
  }

  has(inode: Inode | undefined): boolean {
    return this.#verdictOn(inode)?.kind === 'junction';
  }

  /** Whether the folder is one, or has one on its path. */
  leadTo(folder: Inode | undefined): boolean {
    return folder !== undefined && (this.has(folder) || this.leadTo(folder.dentry?.directory));
  }

  entryTypeOf(inode: Inode): FileType {
    return this.has(inode) ? 'symlink' : inode.type;
  }

  leadsNowhere(inode: Inode): boolean {
    const verdict = this.#verdictOn(inode);
    return verdict?.kind === 'junction' && !verdict.target;
  }

  entryOf(inode: Inode, stat: Stat): Stat {
    return asEntry(stat, this.#verdictOn(inode));
  }

  /** For what a lookup found. It costs three calls if that is a folder which is new, or which somebody has changed. */
  async judgeFound(place: Place, found: ObjectInfo | undefined): Promise<Verdict | undefined> {
    const inode = this.#names.peek(place)?.inode;
    // A lookup may miss a junction that leads nowhere.
    if (!this.#share.isWindows || !(found ? isFolder(found) : this.has(inode))) return undefined;
    const known = found && inode && this.#stillHolding(inode, found);
    if (known) return known;
    const path = this.#names.pathOf(place);
    const listed = await this.#evidence.listed(path);
    if (listed && isFolder(listed) && isMarked(listed)) return this.#judgeMarked(path, listed, found);
    if (!found) return undefined;
    const isPlain = (listed && isFolder(listed)) || this.#provedReal.get(path) === found.btime;
    return this.#dated(isPlain ? { kind: 'plain' } : { kind: 'junction', own: found, target: found }, found);
  }

  /** For the folders of a listing, by what was listed. Only those with the mark cost calls. */
  async judgeListed(directory: Inode, entries: DirInfo[]): Promise<Map<ObjectInfo, Verdict>> {
    const judge = async ({ name, info }: DirInfo): Promise<Verdict> => {
      if (!isMarked(info)) return this.#dated({ kind: 'plain' }, info);
      const known = this.#verdictOn(this.#names.peek({ directory, name })?.inode);
      if (known?.kind === 'marked' && haveSameTimes(known.seen, info)) return known;
      const path = this.#names.pathOf({ directory, name });
      return this.#judgeMarked(path, info, await this.#share.lookup(path).catch(ignoringRefusal));
    };
    const isSubfolder = ({ name, info }: DirInfo) => isFolder(info) && isPlainName(name);
    const folders = this.#share.isWindows ? entries.filter(isSubfolder) : [];
    return new Map(await allFinished(folders.map(async (entry) => [entry.info, await judge(entry)] as const)));
  }

  /** `NameCache.learn`, with the verdict on a folder. */
  learn(place: Place, info: ObjectInfo | undefined, tick: number, verdict: Verdict | undefined): Inode | undefined {
    const names = this.#names;
    const known = names.peek(place);
    if (!verdict || (known && known.tick > tick)) return names.learn(place, info, tick);
    const before = this.#verdictOn(known?.inode);
    const isJunction = verdict.kind === 'junction';
    if (known?.inode && this.has(known.inode) !== isJunction) names.disown(known.inode);
    const inode = names.learn(place, isJunction ? (verdict.target ?? verdict.own) : info, tick);
    // A host may list a junction with its target's times. They must not make it look changed as the target is worked on.
    if (inode)
      this.#verdicts.set(inode, isJunction && before?.kind === 'junction' ? { ...verdict, own: before.own } : verdict);
    return inode;
  }

  /** Makes the next lookup judge a folder anew. A junction in its place may lead to one with the very same times. */
  doubt(inode: Inode | undefined): void {
    const verdict = this.#verdictOn(inode);
    if (verdict && verdict.kind !== 'junction' && this.#clock.nowMs() - verdict.atMs >= BEYOND_DOUBT_MS)
      this.#doubted.add(verdict);
  }

  /** For what was taken for a junction, until the host refused to unlink it. */
  noteReal(inode: Inode): void {
    this.#provedReal.set(this.#names.pathOf(inode), inode.info.btime);
    this.#names.disown(inode);
  }

  #verdictOn(inode: Inode | undefined): Verdict | undefined {
    return inode?.type === 'directory' ? this.#verdicts.get(inode) : undefined;
  }

  /** A folder that is moved away, with a junction to it left in its place, shows only by its change time. */
  #stillHolding(inode: Inode, found: ObjectInfo): Verdict | undefined {
    const verdict = this.#verdictOn(inode);
    if (verdict?.seen.btime !== found.btime || isMarked(verdict.seen) !== isMarked(found)) return undefined;
    if (this.#doubted.has(verdict)) return undefined;
    if (haveSameTimes(verdict.seen, found) && !this.leadsNowhere(inode)) return verdict;
    const isOurChange = inode.learntAtMs === NEVER && this.#clock.nowMs() - verdict.atMs < OWN_CHANGES_TRUST_MS;
    // A change to the entries moves both times. A rename moves only one.
    return verdict.kind === 'plain' && isOurChange && found.ctime === found.mtime
      ? { ...verdict, seen: found }
      : undefined;
  }

  async #judgeMarked(path: string, listed: ObjectInfo, found: ObjectInfo | undefined): Promise<Verdict> {
    const isReal = found !== undefined && this.#provedReal.get(path) === found.btime && listed.btime === found.btime;
    return this.#dated(isReal ? { kind: 'marked' } : await this.#evidence.judge(path, listed, found), found ?? listed);
  }

  #dated(finding: Finding, seen: ObjectInfo): Verdict {
    return { ...finding, seen, atMs: this.#clock.nowMs() };
  }
}
