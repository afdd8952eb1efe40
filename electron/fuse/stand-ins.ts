// The kernel takes two spellings for two names. Given one node for both, it would think them hard links, and a rename
// from one to the other would succeed without reaching us. So only one spelling has the inode's own node, and may be
// cached. Each other one gets a stand-in: a node that shows the same inode and `st_ino`, is never cached, and is never
// opened as a file. Whatever is found through a stand-in is a stand-in too.
import { systemClock } from '../base/clock';
import { isSameName } from '../base/identity';
import type { Mount } from '../vboxsf/mount';

/** A node id is an inode's number, plus a multiple of this for a stand-in. */
const STAND_IN_STEP = 2 ** 40;
/** Higher ids are for junction-links.ts. */
const MAX_STAND_INS = 255;
/** How long past its ttl a spelling keeps the node. It covers the time between the two lookups of a rename. */
const LINGER_MS = 5000;

const MAKES_NAME = new Set<string | undefined>(['CREATE', 'MKNOD', 'SYMLINK', 'MKDIR']);

/** The node that a stand-in stands for. Any other node is its own. */
export const principalOf = (node: number): number =>
  node - (Math.floor(node / STAND_IN_STEP) % (MAX_STAND_INS + 1)) * STAND_IN_STEP;

/** A name as the kernel has it. */
export interface Spelling {
  parentNode: number;
  name: string;
}

const keyOf = ({ parentNode, name }: Spelling): string => `${parentNode}/${name}`;

/** Of a request. */
interface Asking {
  operation: string | undefined;
  node: number;
  ino: number;
  caller: { thread: number };
}

export class StandIns {
  readonly #mount: Mount;
  /** By inode: the spelling that has its own node. */
  readonly #owners = new Map<number, Spelling & { atMs: number }>();
  /** By inode: the spellings that have stand-ins, in the order of their ids. */
  readonly #others = new Map<number, string[]>();
  /** Threads that were refused a stand-in to open, and are looking the name up again. */
  readonly opening = new Set<number>();
  /** By inode: the thread that made it, or last renamed it. */
  readonly namedBy = new Map<number, number>();

  constructor(mount: Mount) {
    this.#mount = mount;
  }

  get areInUse(): boolean {
    return this.#others.size > 0;
  }

  hasAny(ino: number): boolean {
    return this.#others.has(ino);
  }

  /** The spelling that the kernel may have cached, if that is not the one given. */
  rivalOf(ino: number, { parentNode, name }: Spelling): Spelling | undefined {
    const owner = this.#owners.get(ino);
    if (!owner || (owner.parentNode === parentNode && owner.name === name)) return undefined;
    const isRecent = systemClock.nowMs() - owner.atMs < this.#mount.options.dcacheTtlMs + LINGER_MS;
    const isAkin =
      principalOf(owner.parentNode) === principalOf(parentNode) && isSameName(owner.name, name, 'any-host');
    return isRecent && isAkin ? owner : undefined;
  }

  /** Which node a name gets, and whether the kernel may cache it. */
  assign(request: Asking, ino: number, name: string): { node: number; mayCache: boolean } {
    const spelling = { parentNode: request.node, name };
    if (MAKES_NAME.has(request.operation)) this.namedBy.set(ino, request.caller.thread);
    if (request.node === request.ino && !this.rivalOf(ino, spelling) && !this.#keepsStandIn(ino, spelling)) {
      this.moved(ino, spelling);
      return { node: ino, mayCache: true };
    }
    const [key, others] = [keyOf(spelling), this.#others.get(ino) ?? []];
    this.#others.set(ino, others);
    if (request.operation === 'CREATE' || this.#isAboutToOpen(request, ino)) return { node: ino, mayCache: false };
    if (!others.includes(key) && others.length < MAX_STAND_INS) others.push(key);
    return { node: ino + (others.indexOf(key) + 1) * STAND_IN_STEP, mayCache: false };
  }

  moved(ino: number, { parentNode, name }: Spelling): void {
    const [owner, atMs] = [this.#owners.get(ino), systemClock.nowMs()];
    if (owner?.parentNode === parentNode && owner.name === name) owner.atMs = atMs;
    else this.#owners.set(ino, { parentNode, name, atMs });
  }

  forget(ino: number): void {
    this.#owners.delete(ino);
    this.#others.delete(ino);
    this.namedBy.delete(ino);
  }

  /** A program that works in a folder would lose its path if the folder's name got another node. */
  #keepsStandIn(ino: number, spelling: Spelling): boolean {
    if (!this.#others.get(ino)?.includes(keyOf(spelling)) || this.#mount.recall(ino)?.stat.type !== 'directory')
      return false;
    const owner = this.#owners.get(ino);
    return !owner || keyOf(owner) !== keyOf(spelling);
  }

  #isAboutToOpen({ caller }: Asking, ino: number): boolean {
    return this.opening.has(caller.thread) && this.#mount.recall(ino)?.stat.type === 'file';
  }
}
