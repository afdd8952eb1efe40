// The tree of cached names and their inodes. Nothing here awaits or calls the host.
//
// Invariants: an inode has at most one name; the parent of a cached name is cached; a name is in the eviction list
// exactly when it is idle, that is when its inode is not held and has no cached children.
import type { Clock } from '../../base/clock';
import { nameKey, type NameRule } from '../../base/identity';
import { Evictable, type Lru } from '../../base/lru';
import type { ObjectInfo } from '../../shfl/structures';
import { stale } from '../names';
import type { Change } from '../types';
import { Inode, NEVER, nextTick, ROOT_INO, type Knowledge } from './inode';

/** A name in a directory, whether or not anything has it. */
export interface Place {
  directory: Inode;
  name: string;
}

export class Dentry extends Evictable implements Place, Knowledge {
  /** Undefined if the name is known to be absent. */
  inode: Inode | undefined;
  tick = 0;
  learntAtMs = NEVER;
  readonly #cache: NameCache;

  constructor(
    cache: NameCache,
    readonly directory: Inode,
    public name: string,
  ) {
    super();
    this.#cache = cache;
  }

  get weight(): number {
    return 1;
  }

  evict(): void {
    this.#cache.drop(this);
  }
}

export class NameCache {
  readonly root: Inode;
  readonly #inodes = new Map<number, Inode>();
  /** By directory and `any-host` key: the names that are not found in `children` under that key. */
  readonly #kin = new WeakMap<Inode, Map<string, Dentry[]>>();
  readonly #rule: NameRule;
  readonly #idle: Lru;
  readonly #clock: Clock;
  readonly #announce: (change: Change) => void;
  #lastIno = ROOT_INO;
  #censusesDoubtedAtTick = 0;

  constructor(rootInfo: ObjectInfo, rule: NameRule, idle: Lru, clock: Clock, announce: (change: Change) => void) {
    this.#rule = rule;
    this.#idle = idle;
    this.#clock = clock;
    this.#announce = announce;
    this.root = new Inode(ROOT_INO, rootInfo);
    this.#inodes.set(ROOT_INO, this.root);
    this.learnAttributes(this.root, rootInfo, nextTick());
  }

  get inodeCount(): number {
    return this.#inodes.size;
  }

  byNumber(ino: number): Inode | undefined {
    return this.#inodes.get(ino);
  }

  /** Names with one key are one name to the host. */
  keyOf(name: string): string {
    return nameKey(name, this.#rule);
  }

  peek({ directory, name }: Place): Dentry | undefined {
    return directory.children?.get(this.keyOf(name));
  }

  /** The other cached names that some host might take for this one: see spellings.ts. */
  kinOf(place: Place): Dentry[] {
    const { directory, name } = place;
    const key = nameKey(name, 'any-host');
    const plain = directory.children?.get(key);
    const others = this.#kin.get(directory)?.get(key) ?? [];
    if (!plain && others.length === 0) return [];
    const own = this.peek(place);
    return (plain ? [plain, ...others] : others).filter((dentry) => dentry !== own);
  }

  /** Gives a cached name another spelling, under which the host finds the same entry. */
  respell(dentry: Dentry, name: string): void {
    if (dentry.name === name) return;
    const displaced = this.peek({ directory: dentry.directory, name });
    if (displaced && displaced !== dentry) this.drop(displaced);
    this.#unlist(dentry);
    dentry.name = name;
    this.#list(dentry);
  }

  isNamed(inode: Inode): boolean {
    return this.contains(this.root, inode);
  }

  /** Worked out afresh each time, as any ancestor may be renamed. */
  pathOf(object: Inode | Place): string {
    let path = object instanceof Inode ? '' : `/${object.name}`;
    for (let inode = object instanceof Inode ? object : object.directory; inode !== this.root;) {
      if (!inode.dentry) throw stale();
      path = `/${inode.dentry.name}${path}`;
      inode = inode.dentry.directory;
    }
    return path || '/';
  }

  contains(ancestor: Inode, inode: Inode | undefined): boolean {
    while (inode && inode !== ancestor) inode = inode.dentry?.directory;
    return inode === ancestor;
  }

  hold(inode: Inode): void {
    if (inode.holds++ === 0 && inode.dentry) this.#idle.remove(inode.dentry);
  }

  release(inode: Inode, count = 1): void {
    inode.holds = Math.max(0, inode.holds - count);
    this.#rest(inode);
  }

  /** Evicts down to the limit. Callers first hold what they still need. */
  trim(): void {
    this.#idle.trim();
  }

  learnAttributes(inode: Inode, info: ObjectInfo, tick: number): void {
    const kind = inode.learn(info, tick, this.#clock.nowMs());
    if (kind) this.#announce({ kind, ino: inode.ino, origin: undefined });
  }

  /** Takes in what the host said of a name, unless something newer is known. Returns the inode that has the name. */
  learn(place: Place, info: ObjectInfo | undefined, tick: number): Inode | undefined {
    const known = this.peek(place);
    if (known && known.tick > tick) return known.inode;
    const inode = info && (known?.inode?.isSameObject(info) ? known.inode : this.#newInode(info));
    const isNews = known !== undefined && known.inode !== inode;
    this.#bind(place, inode, tick, known);
    if (inode) this.learnAttributes(inode, info, tick);
    if (isNews) this.#announce({ kind: 'name', parentIno: place.directory.ino, name: place.name, origin: undefined });
    return inode;
  }

  /** The present moment, for knowledge that is about to be asked for. */
  now(): Knowledge {
    return { tick: nextTick(), learntAtMs: this.#clock.nowMs() };
  }

  /** Takes in that the directory had no other names at that moment than those that have been learnt. */
  learnCensus(directory: Inode, census: Knowledge): void {
    if (census.tick > (directory.census?.tick ?? 0)) directory.census = census;
  }

  /** The moment, if there is one, as of which a name that is not cached is absent. */
  censusOf({ census, forgotAtTick }: Inode): Knowledge | undefined {
    return census && census.tick > Math.max(forgotAtTick, this.#censusesDoubtedAtTick) ? census : undefined;
  }

  /** Records what a census says of a name. That is no younger than the census. */
  learnAbsence(place: Place, { tick, learntAtMs }: Knowledge): void {
    const known = this.peek(place);
    this.#bind(place, undefined, Math.max(tick, known?.tick ?? 0), known).learntAtMs = learntAtMs;
  }

  /** For when somebody else is known to have made names. */
  doubtCensuses(): void {
    this.#censusesDoubtedAtTick = nextTick();
  }

  /** An inode for one entry of a listing that is too long to cache. It has no name, and cannot be found by number. */
  inPassing(info: ObjectInfo): Inode {
    return new Inode(++this.#lastIno, info);
  }

  /** Records an object that we have just made. */
  created(place: Place, info: ObjectInfo, origin: object, storedTarget?: string): Inode {
    const inode = this.#newInode(info, storedTarget);
    this.learnAttributes(inode, info, nextTick());
    this.changed(place, inode, origin);
    return inode;
  }

  /** Gives a file's name a new inode, because it has turned out to be a stored link, another one, or none. */
  recast(former: Inode, dentry: Dentry, storedTarget: string | undefined): Inode {
    const inode = this.#newInode(former.info, storedTarget);
    inode.tick = former.tick;
    inode.learntAtMs = former.learntAtMs;
    const { learntAtMs } = dentry;
    this.#bind(dentry, inode, dentry.tick, dentry).learntAtMs = learntAtMs;
    this.#announce({ kind: 'name', parentIno: dentry.directory.ino, name: dentry.name, origin: undefined });
    return inode;
  }

  /** Records that we have given a name to an inode, or taken it away. */
  changed(place: Place, inode: Inode | undefined, origin: object | undefined): void {
    const previous = inode?.dentry;
    if (previous) previous.inode = undefined;
    const dentry = this.#bind(place, inode, nextTick(), this.peek(place));
    dentry.name = place.name;
    place.directory.markChanged();
    this.#announce({ kind: 'name', parentIno: place.directory.ino, name: place.name, origin });
    if (previous && previous !== dentry) this.changed(previous, undefined, origin);
    // The host may take any of these for the name that has changed.
    for (const kin of this.kinOf(place)) kin.learntAtMs = NEVER;
  }

  /** Makes the next use of a name ask the host. */
  doubt(place: Place): void {
    const dentry = this.peek(place);
    if (dentry) dentry.learntAtMs = NEVER;
    else place.directory.forgotAtTick = nextTick();
  }

  /** Takes its name from an inode, because another object has that now. */
  disown({ dentry }: Inode): void {
    if (!dentry) return;
    this.drop(dentry);
    this.#announce({ kind: 'name', parentIno: dentry.directory.ino, name: dentry.name, origin: undefined });
  }

  drop(dentry: Dentry): void {
    this.#idle.remove(dentry);
    this.#unlist(dentry);
    dentry.directory.forgotAtTick = nextTick();
    if (dentry.inode) this.#unname(dentry.inode);
    this.#rest(dentry.directory);
  }

  /** Forgets every name below a directory. */
  dropChildren(directory: Inode): void {
    for (const child of directory.children?.values() ?? []) this.drop(child);
  }

  #newInode(info: ObjectInfo, storedTarget?: string): Inode {
    const inode = new Inode(++this.#lastIno, info, storedTarget);
    this.#inodes.set(inode.ino, inode);
    return inode;
  }

  #bind({ directory, name }: Place, inode: Inode | undefined, tick: number, known: Dentry | undefined): Dentry {
    const dentry = known ?? new Dentry(this, directory, name);
    if (!known) this.#list(dentry);
    if (directory.dentry) this.#idle.remove(directory.dentry);
    if (dentry.inode && dentry.inode !== inode) this.#unname(dentry.inode);
    dentry.inode = inode;
    dentry.tick = tick;
    dentry.learntAtMs = this.#clock.nowMs();
    if (inode) inode.dentry = dentry;
    if (inode && !isIdle(inode)) this.#idle.remove(dentry);
    else this.#idle.touch(dentry);
    return dentry;
  }

  #list(dentry: Dentry): void {
    const { directory, name } = dentry;
    const [key, kinKey] = [this.keyOf(name), nameKey(name, 'any-host')];
    (directory.children ??= new Map()).set(key, dentry);
    if (key === kinKey) return;
    const kin = this.#kin.get(directory) ?? new Map<string, Dentry[]>();
    this.#kin.set(directory, kin.set(kinKey, [dentry].concat(kin.get(kinKey) ?? [])));
  }

  #unlist(dentry: Dentry): void {
    const { directory, name } = dentry;
    directory.children?.delete(this.keyOf(name));
    const [kin, kinKey] = [this.#kin.get(directory), nameKey(name, 'any-host')];
    const others = kin?.get(kinKey)?.filter((other) => other !== dentry);
    if (others?.length) kin?.set(kinKey, others);
    else kin?.delete(kinKey);
  }

  #unname(inode: Inode): void {
    inode.dentry = undefined;
    this.dropChildren(inode);
    this.#rest(inode);
  }

  /** An idle inode queues for eviction, or goes at once if it has no name. */
  #rest(inode: Inode): void {
    if (!isIdle(inode) || inode === this.root) return;
    if (inode.dentry) return this.#idle.touch(inode.dentry);
    inode.data?.dropPages();
    this.#inodes.delete(inode.ino);
  }
}

const isIdle = (inode: Inode): boolean => inode.holds === 0 && !inode.children?.size;
