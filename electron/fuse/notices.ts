// Telling the kernel that what it has cached is out of date.
//
// The kernel takes a folder's lock, or a page's, to act on a notice, and a request in progress may hold that lock.
// So no answer ever waits for a notice, and notices are written from the pool, one at a time in the whole process.
import { Semaphore } from '../base/semaphore';
import type { Mount } from '../vboxsf/mount';
import type { Change } from '../vboxsf/types';
import type { Device } from './device';
import type { Nodes } from './nodes';
import { ENTRY_NOTICE, EXPIRE_ONLY, INODE_NOTICE, NOTICE } from './protocol';

const oneThread = new Semaphore(1);
const NUL = Buffer.alloc(1);

/** Once past the limit, the kernel is asked to forget this share of it. */
const SHED_FRACTION = 0.1;

const inodeNotice = (node: number, what: 'attributes' | 'data') => [
  INODE_NOTICE.encode({ node, offset: what === 'data' ? 0 : -1 }),
];

export class Notices {
  /** Not yet begun, and so good for any further change of the same thing. */
  readonly #waiting = new Map<string, Promise<void>>();
  #isShedding = false;
  #stopped = false;

  constructor(
    private readonly mount: Mount,
    private readonly device: Device,
    private readonly nodes: Nodes,
    private readonly answered: (ino: number) => Promise<void>,
  ) {}

  tell(change: Change): void {
    void (change.kind === 'name' ? this.#name(change.parentIno, change.name) : this.inode(change.ino, change.kind));
  }

  /** With `data`, the kernel first writes back the pages that a program has changed through a mapping. */
  async inode(ino: number, what: 'attributes' | 'data'): Promise<void> {
    const node = this.nodes.known.get(ino);
    if (!node) return;
    if (what === 'data') node.paged = undefined;
    await this.#send(`${what} ${ino}`, ino, NOTICE.INODE, inodeNotice(ino, what));
  }

  /** Safe in the middle of a request on that inode: it takes no lock, and the request keeps the inode alive. */
  attributesNow(ino: number): void {
    this.device.notifyNow(NOTICE.INODE, inodeNotice(ino, 'attributes'));
  }

  /** After a change of options, which may alter every mode and every ttl. */
  async everything(): Promise<void> {
    for (const ino of [...this.nodes.known.keys()]) {
      const place = this.mount.recall(ino)?.place;
      await this.inode(ino, 'attributes');
      if (place) await this.#name(place.parentIno, place.name);
    }
  }

  /** The kernel forgets only when its own memory runs short, and each inode that it remembers takes some of ours. */
  async shed(maxNodes: number, isOpen: (ino: number) => boolean): Promise<void> {
    const { known } = this.nodes;
    if (known.size <= maxNodes || this.#isShedding) return;
    this.#isShedding = true;
    const oldest = [...known].slice(0, Math.ceil(known.size - maxNodes * (1 - SHED_FRACTION)));
    for (const [ino, node] of oldest) {
      // To the back, so that one which the kernel keeps does not stand in the way of the next round.
      if (known.get(ino) === node && known.delete(ino)) known.set(ino, node);
      const { stat, place } = this.mount.recall(ino) ?? {};
      // A folder may be some program's working folder, which would lose its path.
      if (place && stat?.type !== 'directory' && !isOpen(ino)) await this.#name(place.parentIno, place.name, 0);
    }
    this.#isShedding = false;
  }

  /** Resolves when nothing is being written. */
  stop(): Promise<void> {
    this.#stopped = true;
    return oneThread.run(1, () => undefined);
  }

  async #name(parent: number, name: string, flags = EXPIRE_ONLY): Promise<void> {
    const bytes = this.nodes.known.has(parent) && this.mount.names.encode(name);
    if (!bytes) return;
    const notice = [ENTRY_NOTICE.encode({ parent, nameBytes: bytes.length, flags }), bytes, NUL];
    await this.#send(`name ${parent}/${name}`, parent, NOTICE.ENTRY, notice);
  }

  #send(key: string, ino: number, kind: number, notice: Buffer[]): Promise<void> {
    const write = () => {
      this.#waiting.delete(key);
      return this.#stopped ? undefined : this.device.notify(kind, notice);
    };
    // Waiting here rather than in the kernel keeps the thread free while the host is slow.
    const sent = this.#waiting.get(key) ?? this.answered(ino).then(() => oneThread.run(1, write));
    this.#waiting.set(key, sent);
    return sent;
  }
}
