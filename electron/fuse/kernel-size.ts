// Keeping the kernel's idea of a file's size true.
//
// `read` asks for the attributes when they are out of date. `sendfile`, `splice`, `copy_file_range` and page faults do
// not: they go by the size that the kernel has, and the answer to OPEN has no room for a new one. The kernel raises its
// size when we store a byte beyond it, and lowers it at a short read. It ignores a short read, and any attributes, that
// it asked for before a notice or another short read arrived.
import { renewedIfEmpty } from '../base/renewed';
import type { Loan } from '../vboxsf/data/loan';
import type { OpenFile } from '../vboxsf/open-file';
import type { Nodes } from './nodes';
import type { Notices } from './notices';

export class KernelSize {
  readonly #nodes: Nodes;
  readonly #notices: Notices;
  #reads = new Set<{ ino: number; offset: number; answer: Promise<unknown> }>();

  constructor(nodes: Nodes, notices: Notices) {
    this.#nodes = nodes;
    this.#notices = notices;
  }

  /** Before an open is answered. It does nothing unless the file has changed behind the kernel's back. */
  async catchUp(ino: number, file: OpenFile): Promise<void> {
    const node = this.#nodes.known.get(ino);
    const { sizeBytes } = file.opened;
    if (!node || (node.leastSizeBytes === sizeBytes && !this.#notices.concern(ino))) return;
    await this.#notices.dataAtOnce(ino);
    if (node.leastSizeBytes >= sizeBytes) return void (node.leastSizeBytes = sizeBytes);
    const lastByte = Buffer.alloc(1);
    if ((await file.read(lastByte, sizeBytes - 1)) === 0) return;
    await this.#notices.store(ino, sizeBytes - 1, lastByte);
  }

  /** After the kernel has written up to `end`. */
  grown(ino: number, end: number): void {
    const node = this.#nodes.known.get(ino);
    if (node) node.leastSizeBytes = Math.max(node.leastSizeBytes, end);
  }

  /** After the kernel has truncated the file. */
  set(ino: number, sizeBytes: number): void {
    const node = this.#nodes.known.get(ino);
    if (node) node.leastSizeBytes = sizeBytes;
  }

  /** A read that lies wholly past the end is answered after those before it, one of which shows where the end is. */
  async read(ino: number, file: OpenFile, offset: number, lengthBytes: number): Promise<Loan> {
    const read = { ino, offset, answer: this.#answer(ino, file, offset, lengthBytes) };
    this.#reads.add(read);
    try {
      return await read.answer;
    } finally {
      this.#reads.delete(read);
      this.#reads = renewedIfEmpty(this.#reads);
    }
  }

  async #answer(ino: number, file: OpenFile, offset: number, wantedBytes: number): Promise<Loan> {
    const loan = await file.lend(offset, wantedBytes);
    if (loan.lengthBytes === 0) await Promise.allSettled(this.#readsBefore(ino, offset));
    const node = this.#nodes.known.get(ino);
    if (node && loan.lengthBytes < wantedBytes)
      node.leastSizeBytes = Math.min(node.leastSizeBytes, offset + loan.lengthBytes);
    return loan;
  }

  #readsBefore(ino: number, offset: number): Promise<unknown>[] {
    return [...this.#reads].filter((read) => read.ino === ino && read.offset < offset).map(({ answer }) => answer);
  }
}
