// The inodes that the kernel remembers, and what it has been told of each.
//
// Invariant: the engine holds an inode exactly once for as long as it is in this table, and once more for each
// other node that shows it.
import { constants } from 'node:fs';
import { splitTime } from '../base/file-times';
import type { Some, ValueOf } from '../base/struct';
import { KiB } from '../base/units';
import type { Mount } from '../vboxsf/mount';
import { failure } from '../vboxsf/names';
import { ROOT_INO } from '../vboxsf/tree/inode';
import type { Recollection, Stat } from '../vboxsf/types';
import { Doubles } from './doubles';
import type { NumbersByName } from './inode-numbers';
import { inoOfNode, linkNodeOf, linkOf } from './junction-links';
import { Numbering } from './numbering';
import { ATTRIBUTES_OUT, type ATTRIBUTES, type ENTRY_OUT } from './protocol';
import type { Request } from './request';
import { modesShownOn } from './shown-modes';
import { principalOf, StandIns } from './stand-ins';

/** What programs take as the size of a good read or write. */
const PREFERRED_IO_BYTES = 128 * KiB;
const SECTOR_BYTES = 512;
const SEARCHABLE_BY_ALL = constants.S_IXUSR | constants.S_IXGRP | constants.S_IXOTH;

export type Entry = Some<ValueOf<typeof ENTRY_OUT>>;

class KernelNode {
  lookups = 0;
  /** Orders the nodes by their last lookup. */
  lastUse = 0;
  /** The name by which the kernel may have cached it, and the folder that has that name. */
  name = '';
  folder: KernelNode | undefined;
  /** Of a folder: the inodes that the kernel may have cached under each name. */
  children: Map<string, number> | undefined;
  /** The attributes that the kernel has. */
  told: Stat | undefined;
  /** The thread that has just found or made it, until that opens or examines it. */
  foundBy: number | undefined;
  /** The file as it was when the kernel's pages began to fill. */
  paged: Stat | undefined;
  /** The kernel's size is at least this. It may have ignored a larger one: see kernel-size.ts. */
  leastSizeBytes = Infinity;
  /** How often it is open as a folder. */
  listings = 0;
  /** The user who made it through this mount. */
  madeBy: number | undefined;
  /** Where it was last seen. */
  place: Recollection['place'];
  /** The threads that have been told that it is stale. */
  staleTo: Set<number> | undefined;
  /** The inode that it shows in place of its own: see bound-files.ts. */
  successor: number | undefined;
}

function splitValidity(validMs: number): [seconds: number, nanoseconds: number] {
  return validMs > 0 ? [Math.floor(validMs / 1000), Math.floor((validMs % 1000) * 1e6)] : [0, 0];
}

function attributesOf(stat: Stat, ino: number, mode: number): Some<ValueOf<typeof ATTRIBUTES>> {
  const { sizeBytes, nlink, uid, gid } = stat;
  const [atime, atimeNs] = splitTime(stat.atimeNs);
  const [mtime, mtimeNs] = splitTime(stat.mtimeNs);
  const [ctime, ctimeNs] = splitTime(stat.ctimeNs);
  const blocks = Math.ceil(stat.allocatedBytes / SECTOR_BYTES);
  const [rdev, blockBytes] = [stat.guestOnly?.rdev ?? 0, PREFERRED_IO_BYTES];
  // prettier-ignore
  return { ino, sizeBytes, blocks, atime, mtime, ctime, atimeNs, mtimeNs, ctimeNs, mode, nlink, uid, gid, rdev, blockBytes };
}

const MAKES_NODE = new Set<Request['operation']>(['CREATE', 'MKDIR', 'MKNOD', 'SYMLINK']);

export interface NodesSettings {
  isOpenToOthers: boolean;
  numbersByName: NumbersByName;
  /** Whether a program has the node open as a file. */
  isOpen: (ino: number) => boolean;
  onGrowth: () => void;
}

export class Nodes {
  readonly numbering: Numbering;
  readonly doubles: Doubles;
  readonly standIns: StandIns;
  readonly #mount: Mount;
  readonly #modeOf: (stat: Stat) => number;
  readonly #isOpenToOthers: boolean;
  readonly #onGrowth: () => void;
  readonly known = new Map<number, KernelNode>([[ROOT_INO, new KernelNode()]]);
  /** Set when the kernel passes reads and writes through its page cache even if the options say not to. */
  lacksDirectIo = false;
  #uses = 0;

  constructor(mount: Mount, { isOpenToOthers, numbersByName, isOpen, onGrowth }: NodesSettings) {
    this.numbering = new Numbering(
      mount,
      numbersByName,
      (ino) => isOpen(ino) || Boolean(this.known.get(ino)?.listings),
    );
    this.doubles = new Doubles(mount, this.numbering);
    this.standIns = new StandIns(mount);
    this.#mount = mount;
    this.#modeOf = modesShownOn(mount, isOpenToOthers);
    this.#isOpenToOthers = isOpenToOthers;
    this.#onGrowth = onGrowth;
  }

  /** Whether every read must reach the engine. */
  get isUncached(): boolean {
    const { cache, inodeTtlMs } = this.#mount.options;
    return cache === 'none' || cache === 'strict' || inodeTtlMs === 0;
  }

  /**
   * Counts one lookup, and describes the inode as it is at this moment. The kernel gets what is left of each ttl,
   * so the two caches together keep nothing longer than one would; `graceMs` of age are not counted.
   */
  enter(request: Request, ino: number, name: string, graceMs = 0): Entry {
    const known = this.#recall(ino);
    let node = this.known.get(ino);
    if (!node) this.known.set(ino, (node = new KernelNode()));
    if (node.lookups++ === 0) this.#mount.hold(ino);
    if (MAKES_NODE.has(request.operation)) node.madeBy = request.caller.uid;
    node.foundBy = request.operation === 'READDIRPLUS' ? undefined : request.caller.thread;
    node.lastUse = ++this.#uses;
    request.undo.push(() => this.forget(ino, 1));
    this.#onGrowth();

    const { node: id, mayCache } = this.standIns.assign(request, ino, name);
    if (id !== ino) {
      const link = linkOf(known, name);
      return {
        node: link ? linkNodeOf(id) : id,
        attributes: this.#attributesOf(link ?? known.stat, this.#locate(ino, known)),
      };
    }
    const keepsName = mayCache && this.#mayKeepName(known, name);
    if (keepsName) this.#setName(ino, request.ino, name);
    const nameAgeMs = keepsName ? Math.max(0, known.nameAgeMs - graceMs) : Infinity;
    const [nameValidS, nameValidNs] = splitValidity(this.#mount.options.dcacheTtlMs - nameAgeMs);
    const [attributesValidS, attributesValidNs] = this.#attributesValidity(known, graceMs);
    const attributes = this.#tell(ino, known);
    const link = linkOf(known, name);
    // Notices go to the folder's node, so the kernel keeps no attributes of the link.
    if (link)
      return {
        node: linkNodeOf(ino),
        nameValidS,
        nameValidNs,
        attributes: this.#attributesOf(link, this.#locate(ino, known)),
      };
    return { node: ino, nameValidS, nameValidNs, attributesValidS, attributesValidNs, attributes };
  }

  /** The inode that the kernel may have cached under a name. */
  named(parentIno: number, name: string): number | undefined {
    return this.known.get(parentIno)?.children?.get(name);
  }

  /** The kernel moves a cached name itself, with what is left of its ttl. */
  renamed(from: { ino: number; path: string }, to: typeof from): void {
    const ino = this.named(from.ino, from.path);
    if (ino !== undefined) this.#setName(ino, to.ino, to.path);
  }

  /** Says whether this is the first use of an inode that the same thread has just found or made. */
  noteUse({ ino, caller }: Request): boolean {
    const node = this.known.get(ino);
    if (node?.foundBy !== caller.thread) return false;
    node.foundBy = undefined;
    return true;
  }

  /** The engine's inode that a node shows. */
  shownBy(ino: number): number {
    return this.known.get(ino)?.successor ?? ino;
  }

  show(ino: number, successor: number): void {
    const node = this.known.get(ino);
    if (!node || !this.#mount.hold(successor)) throw failure('ESTALE');
    if (node.successor !== undefined) this.#mount.forget(node.successor, 1);
    node.successor = successor;
    node.madeBy = undefined;
  }

  /** Says whether the kernel has come back to a stale file, which it does only if it has no name to look up. */
  noteStale({ ino, caller }: Request): boolean {
    const node = this.known.get(ino);
    if (node?.told?.type !== 'file') return false;
    const hasComeBack = node.successor !== undefined || node.staleTo?.has(caller.thread) === true;
    if (!hasComeBack) (node.staleTo ??= new Set()).add(caller.thread);
    return hasComeBack;
  }

  /** After a rename, so that its number and its bind mounts go with it. */
  noteMove(ino: number): void {
    const known = this.known.has(ino) && this.#mount.recall(ino);
    if (known) this.#locate(ino, known);
  }

  /** The answer to GETATTR and SETATTR. */
  attributes(ino: number, graceMs = 0): Buffer {
    const shown = this.shownBy(ino);
    const known = this.#recall(shown);
    // Notices go to an inode's own node, so one that shows another must ask each time.
    const [validS, validNs] = shown === ino ? this.#attributesValidity(known, graceMs) : [0, 0];
    return ATTRIBUTES_OUT.encode({ validS, validNs, attributes: this.#tell(ino, known) });
  }

  /** The same for the link that stands for a junction. */
  linkAttributes(ino: number): Buffer {
    const known = this.#recall(ino);
    const link = linkOf(known);
    if (!link) throw failure('ESTALE');
    return ATTRIBUTES_OUT.encode({ attributes: this.#attributesOf(link, this.#locate(ino, known)) });
  }

  forget(nodeId: number, count: number): void {
    const ino = inoOfNode(principalOf(nodeId));
    const node = this.known.get(ino);
    if (!node || ino === ROOT_INO || (node.lookups -= count) > 0) return;
    this.#dropName(ino, node);
    this.known.delete(ino);
    this.numbering.forget(ino);
    this.doubles.forget(ino);
    this.standIns.forget(ino);
    this.#mount.forget(ino, 1);
    if (node.successor !== undefined) this.#mount.forget(node.successor, 1);
  }

  /** The nodes that were looked up longest ago. They go to the back, so the next call gives others. */
  takeOldest(count: number): number[] {
    const oldest = [...this.known].sort(([, a], [, b]) => a.lastUse - b.lastUse).slice(0, count);
    for (const [, node] of oldest) node.lastUse = ++this.#uses;
    return oldest.map(([ino]) => ino);
  }

  /** The kernel says nothing when it unmounts. */
  forgetAll(): void {
    for (const [ino, { lookups }] of this.known) this.forget(ino, lookups);
  }

  #tell(ino: number, known: Recollection): Some<ValueOf<typeof ATTRIBUTES>> {
    const node = this.known.get(ino);
    if (!node) return this.#attributesOf(known.stat, this.numbering.peek(ino, known));
    node.told = known.stat;
    node.leastSizeBytes = Math.min(node.leastSizeBytes, known.stat.sizeBytes);
    return this.#attributesOf(known.stat, this.#locate(ino, known));
  }

  /** Gives its `st_ino`. */
  #locate(ino: number, known: Recollection): number {
    const node = this.known.get(ino);
    if (node && known.place) node.place = known.place;
    this.doubles.note(ino, known);
    return this.numbering.give(ino, known);
  }

  #setName(ino: number, parentIno: number, name: string): void {
    const [node, folder] = [this.known.get(ino), this.known.get(parentIno)];
    if (!node || !folder || folder.children?.get(name) === ino) return;
    this.#dropName(ino, node);
    node.folder = folder;
    node.name = name;
    (folder.children ??= new Map()).set(name, ino);
  }

  #dropName(ino: number, { folder, name }: KernelNode): void {
    if (folder?.children?.get(name) === ino) folder.children.delete(name);
  }

  #recall(ino: number): Recollection {
    const known = this.#mount.recall(ino);
    if (!known) throw failure('ESTALE');
    return known;
  }

  #attributesOf(stat: Stat, ino: number) {
    return attributesOf(stat, ino, this.#modeOf(stat));
  }

  #attributesValidity({ stat, attributesAgeMs }: Recollection, graceMs: number): [number, number] {
    // Without direct I/O, the next best thing is that the kernel checks its pages at every read.
    if (stat.type === 'file' && this.lacksDirectIo && this.isUncached) return [0, 0];
    // Its size is not known yet. Git would take the link for an empty one.
    if (stat.type === 'symlink' && stat.sizeBytes === 0) return [0, 0];
    return splitValidity(this.#mount.options.inodeTtlMs - Math.max(0, attributesAgeMs - graceMs));
  }

  #mayKeepName({ place, stat }: Recollection, name: string): boolean {
    // No request follows the lookup of a pipe or a socket, so none could say that its name has gone.
    if (stat.guestOnly) return false;
    // A notice names one spelling, and would miss the others that a host which ignores case accepts.
    if (place?.name !== name) return false;
    if (!this.#isOpenToOthers) return true;
    // A name that the kernel keeps would let other users through a folder that is closed to them.
    return ((this.#mount.recall(place.parentIno)?.stat.mode ?? 0) & SEARCHABLE_BY_ALL) === SEARCHABLE_BY_ALL;
  }
}
