// Telling the kernel that what it has cached is out of date.
//
// The kernel takes a folder's lock, or a page's, to act on a notice, and a request in progress may hold that lock.
// So notices are written from the pool, one at a time in the whole process, and no answer waits for one. The exception
// is an OPEN that does not truncate, for which the kernel holds no lock.
//
// A process that is killed while a notice waits for such a lock cannot exit, and its mount hangs. So a notice that
// takes a lock is sent only where no other will do, and first waits here for a quiet moment.
import { systemClock } from '../base/clock';
import { Mutex } from '../base/mutex';
import type { Mount } from '../vboxsf/mount';
import type { Change } from '../vboxsf/types';
import type { Device } from './device';
import { QUIET_MS } from './dispatcher';
import type { Nodes } from './nodes';
import { ENTRY_NOTICE, EXPIRE_ONLY, INODE_NOTICE, NOTICE, STORE_NOTICE } from './protocol';

const oneThread = new Mutex();
const NUL = Buffer.alloc(1);

/** How long a notice waits for a quiet moment before it goes anyway. */
const PATIENCE_MS = 1000;

/** Once past the limit, the kernel is asked to forget this share of it. */
const SHED_FRACTION = 0.1;

const inodeNotice = (node: number, what: 'attributes' | 'data') => [
  INODE_NOTICE.encode({ node, offset: what === 'data' ? 0 : -1 }),
];

export class Notices {
  /** A kernel that cannot (Linux 6.1) drops the name instead, and a program inside loses its path. */
  canExpireNames = false;
  readonly #mount: Mount;
  readonly #device: Device;
  readonly #nodes: Nodes;
  readonly #isOpen: (ino: number) => boolean;
  readonly #isQuiet: (ino: number) => boolean;
  /** Not yet begun, and so good for any further change of the same thing. */
  readonly #waiting = new Map<string, Promise<void>>();
  /** How many notices about each inode are waiting or being written. */
  readonly #unfinished = new Map<number, number>();
  readonly #quietMoments = new Map<number, Promise<void>>();
  #shedding: { hasGrown: boolean } | undefined;
  #stopped = false;

  constructor(
    mount: Mount,
    device: Device,
    nodes: Nodes,
    isOpen: (ino: number) => boolean,
    isQuiet: (ino: number) => boolean,
  ) {
    this.#mount = mount;
    this.#device = device;
    this.#nodes = nodes;
    this.#isOpen = isOpen;
    this.#isQuiet = isQuiet;
  }

  tell(change: Change): void {
    if (change.kind !== 'name') return void this.inode(change.ino, change.kind);
    const { parentIno, name } = change;
    void this.inode(parentIno, 'attributes');
    const former = this.#nodes.named(parentIno, name);
    if (former === undefined) return;
    this.#nodes.noteMove(former);
    // Asked about an inode that is gone, we say ESTALE, and the kernel then looks the name up again by itself.
    void this.inode(former, 'attributes');
    if (this.#mount.placeOf(former) || this.#isOpen(former)) void this.expire(parentIno, name);
  }

  /** Makes the kernel look a name up again. */
  expire(parentIno: number, name: string): Promise<void> {
    return this.#name(parentIno, name, this.canExpireNames ? EXPIRE_ONLY : 0);
  }

  /** The same without waiting for a quiet moment, for a name that leads to the wrong file meanwhile. */
  expireAtOnce(parent: number, name: string): Promise<void> {
    const notice = this.#nameNotice(parent, name, this.canExpireNames ? EXPIRE_ONLY : 0);
    return oneThread.run(async () => notice && this.#write(NOTICE.ENTRY, notice));
  }

  /** With `data`, the kernel first writes back the pages that a program has changed through a mapping. */
  async inode(ino: number, what: 'attributes' | 'data'): Promise<void> {
    const node = this.#nodes.known.get(ino);
    if (!node) return;
    if (what === 'data') node.paged = undefined;
    this.#unfinished.set(ino, (this.#unfinished.get(ino) ?? 0) + 1);
    await Promise.all([
      this.#once(`attributes ${ino}`, NOTICE.INODE, inodeNotice(ino, 'attributes')),
      what === 'data' && this.#once(`data ${ino}`, NOTICE.INODE, inodeNotice(ino, what), ino),
    ]);
    const left = (this.#unfinished.get(ino) ?? 1) - 1;
    if (left > 0) this.#unfinished.set(ino, left);
    else this.#unfinished.delete(ino);
  }

  /** Whether a notice about an inode has yet to reach the kernel. */
  concern(ino: number): boolean {
    return this.#unfinished.has(ino);
  }

  /** Drops the pages without waiting for a quiet moment. Afterwards no earlier notice about the inode is to come. */
  dataAtOnce(ino: number): Promise<void> {
    const node = this.#nodes.known.get(ino);
    if (node) node.paged = undefined;
    return oneThread.run(() => {
      this.#waiting.delete(`attributes ${ino}`);
      this.#waiting.delete(`data ${ino}`);
      return this.#write(NOTICE.INODE, inodeNotice(ino, 'data'));
    });
  }

  /** Puts bytes into the kernel's pages, which makes the file at least that long. */
  store(ino: number, offset: number, data: Buffer): Promise<void> {
    const notice = [STORE_NOTICE.encode({ node: ino, offset, lengthBytes: data.length }), data];
    return oneThread.run(() => {
      const node = this.#nodes.known.get(ino);
      if (node) node.leastSizeBytes = Math.max(node.leastSizeBytes, offset + data.length);
      return this.#write(NOTICE.STORE, notice);
    });
  }

  /** Safe in the middle of a request on that inode: it takes no lock, and the request keeps the inode alive. */
  attributesNow(ino: number): void {
    this.#device.notifyNow(NOTICE.INODE, inodeNotice(ino, 'attributes'));
  }

  /** After a change of options, which may alter every mode and every ttl. */
  async everything(): Promise<void> {
    const tellOf = (ino: number) => {
      const place = this.canExpireNames || this.#mayDropName(ino) ? this.#mount.placeOf(ino) : undefined;
      return Promise.all([this.inode(ino, 'attributes'), place && this.expire(place.parentIno, place.name)]);
    };
    await Promise.all([...this.#nodes.known.keys()].map(tellOf));
  }

  /** The kernel forgets only when its own memory runs short, and each inode that it remembers takes some of ours. */
  shed(maxNodes: number): void {
    if (this.#nodes.known.size <= maxNodes) return;
    if (this.#shedding) this.#shedding.hasGrown = true;
    else void this.#shedRound(maxNodes);
  }

  async #shedRound(maxNodes: number): Promise<void> {
    const { known } = this.#nodes;
    const round = (this.#shedding = { hasGrown: false });
    const oldest = this.#nodes.takeOldest(Math.ceil(known.size - maxNodes * (1 - SHED_FRACTION)));
    const dropName = async (ino: number) => {
      const place = this.#mount.placeOf(ino);
      if (place && this.#mayDropName(ino)) await this.#name(place.parentIno, place.name, 0);
    };
    await Promise.all(oldest.map(dropName));
    this.#shedding = undefined;
    if (round.hasGrown && !this.#stopped) this.shed(maxNodes);
  }

  /** For a call of our own that takes the kernel's locks. No notice waits for one of those meanwhile. */
  holdBack<T>(work: () => Promise<T>): Promise<T> {
    return oneThread.run(work);
  }

  /** Resolves when nothing is being written. */
  stop(): Promise<void> {
    this.#stopped = true;
    return oneThread.idle();
  }

  /** A folder may be some program's working folder, which would lose its path, as an open file would. */
  #mayDropName(ino: number): boolean {
    return this.#mount.recall(ino)?.stat.type !== 'directory' && !this.#isOpen(ino);
  }

  async #write(kind: number, notice: Buffer[]): Promise<void> {
    if (!this.#stopped) await this.#device.notify(kind, notice);
  }

  async #name(parent: number, name: string, flags: number): Promise<void> {
    const notice = this.#nodes.known.has(parent) && this.#nameNotice(parent, name, flags);
    if (notice) await this.#once(`name ${flags} ${parent}/${name}`, NOTICE.ENTRY, notice, parent);
  }

  #nameNotice(parent: number, name: string, flags: number): Buffer[] | undefined {
    const bytes = this.#mount.names.encode(name);
    return bytes && [ENTRY_NOTICE.encode({ parent, nameBytes: bytes.length, flags }), bytes, NUL];
  }

  /** `locked` is the inode whose lock the kernel will take. */
  #once(key: string, kind: number, notice: Buffer[], locked?: number): Promise<void> {
    const send = async () => {
      if (locked !== undefined) await this.#quietMoment(locked);
      await oneThread.run(async () => {
        // It is gone from here if `dataAtOnce` has done its work.
        if (this.#waiting.get(key) !== sent) return;
        this.#waiting.delete(key);
        await this.#write(kind, notice);
      });
    };
    // Not at once, for the engine may be in the middle of its work.
    const sent: Promise<void> = this.#waiting.get(key) ?? Promise.resolve().then(send);
    this.#waiting.set(key, sent);
    return sent;
  }

  #quietMoment(ino: number): Promise<void> {
    const wait = async () => {
      const deadlineMs = systemClock.nowMs() + PATIENCE_MS;
      while (!this.#isQuiet(ino) && systemClock.nowMs() < deadlineMs) await systemClock.sleep(QUIET_MS / 2);
    };
    const moment = this.#quietMoments.get(ino) ?? wait().finally(() => this.#quietMoments.delete(ino));
    this.#quietMoments.set(ino, moment);
    return moment;
  }
}
