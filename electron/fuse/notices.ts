// Telling the kernel that what it has cached is out of date.
//
// The kernel takes a folder's lock, or a page's, to act on a notice, and a request in progress may hold that lock.
// So no answer ever waits for a notice, and notices are written from the pool, one at a time in the whole process.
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
import { ENTRY_NOTICE, EXPIRE_ONLY, INODE_NOTICE, NOTICE } from './protocol';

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
  readonly #mount: Mount;
  readonly #device: Device;
  readonly #nodes: Nodes;
  readonly #isOpen: (ino: number) => boolean;
  readonly #isQuiet: (ino: number) => boolean;
  /** Not yet begun, and so good for any further change of the same thing. */
  readonly #waiting = new Map<string, Promise<void>>();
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
    // Asked about an inode that is gone, we say ESTALE, and the kernel then looks the name up again by itself.
    void this.inode(former, 'attributes');
    if (this.#mount.recall(former)?.place || this.#isOpen(former)) void this.#name(parentIno, name, EXPIRE_ONLY);
  }

  /** With `data`, the kernel first writes back the pages that a program has changed through a mapping. */
  async inode(ino: number, what: 'attributes' | 'data'): Promise<void> {
    const node = this.#nodes.known.get(ino);
    if (!node) return;
    if (what === 'data') node.paged = undefined;
    await this.#once(`attributes ${ino}`, NOTICE.INODE, inodeNotice(ino, 'attributes'));
    if (what === 'data') await this.#once(`data ${ino}`, NOTICE.INODE, inodeNotice(ino, what), ino);
  }

  /** Safe in the middle of a request on that inode: it takes no lock, and the request keeps the inode alive. */
  attributesNow(ino: number): void {
    this.#device.notifyNow(NOTICE.INODE, inodeNotice(ino, 'attributes'));
  }

  /** After a change of options, which may alter every mode and every ttl. */
  async everything(): Promise<void> {
    const tellOf = (ino: number) => {
      const place = this.#mount.recall(ino)?.place;
      return Promise.all([
        this.inode(ino, 'attributes'),
        place && this.#name(place.parentIno, place.name, EXPIRE_ONLY),
      ]);
    };
    await Promise.all([...this.#nodes.known.keys()].map(tellOf));
  }

  /** The kernel forgets only when its own memory runs short, and each inode that it remembers takes some of ours. */
  async shed(maxNodes: number): Promise<void> {
    const { known } = this.#nodes;
    if (known.size <= maxNodes) return;
    if (this.#shedding) return void (this.#shedding.hasGrown = true);
    const round = (this.#shedding = { hasGrown: false });
    const oldest = [...known].slice(0, Math.ceil(known.size - maxNodes * (1 - SHED_FRACTION)));
    const dropName = async ([ino, node]: (typeof oldest)[number]) => {
      // To the back, so that one which the kernel keeps does not stand in the way of the next round.
      known.delete(ino);
      known.set(ino, node);
      const { stat, place } = this.#mount.recall(ino) ?? {};
      // A folder may be some program's working folder, which would lose its path.
      if (place && stat?.type !== 'directory' && !this.#isOpen(ino)) await this.#name(place.parentIno, place.name, 0);
    };
    await Promise.all(oldest.map(dropName));
    this.#shedding = undefined;
    if (round.hasGrown && !this.#stopped) void this.shed(maxNodes);
  }

  /** Resolves when nothing is being written. */
  stop(): Promise<void> {
    this.#stopped = true;
    return oneThread.idle();
  }

  async #name(parent: number, name: string, flags: number): Promise<void> {
    const bytes = this.#nodes.known.has(parent) && this.#mount.names.encode(name);
    if (!bytes) return;
    const notice = [ENTRY_NOTICE.encode({ parent, nameBytes: bytes.length, flags }), bytes, NUL];
    await this.#once(`name ${flags} ${parent}/${name}`, NOTICE.ENTRY, notice, parent);
  }

  /** `locked` is the inode whose lock the kernel will take. */
  #once(key: string, kind: number, notice: Buffer[], locked?: number): Promise<void> {
    const send = async () => {
      if (locked !== undefined) await this.#quietMoment(locked);
      await oneThread.run(async () => {
        this.#waiting.delete(key);
        if (!this.#stopped) await this.#device.notify(kind, notice);
      });
    };
    // Not at once, for the engine may be in the middle of its work.
    const sent = this.#waiting.get(key) ?? Promise.resolve().then(send);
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
