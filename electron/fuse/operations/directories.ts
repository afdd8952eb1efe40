// Reading folders. An open folder is a snapshot, taken at its first read and again after a rewind.
import { constants } from 'node:fs';
import { systemClock } from '../../base/clock';
import { failure } from '../../vboxsf/names';
import type { DirBatch, Stat } from '../../vboxsf/types';
import { HandleTable } from '../handle-table';
import type { Entry } from '../nodes';
import { DIRECTORY_ENTRY, HANDLE_IN, IO_IN, OPEN_OUT, PAGE_BYTES } from '../protocol';
import type { Reading } from '../readers';
import type { Handlers, Request } from '../request';
import { checkNamed, orLookAgain, type Context } from './context';

/** Some 25 entries: few enough to be examined within their ttl. */
const REPLY_BYTES = PAGE_BYTES;
const TYPE_SHIFT = 12;

type Listed = Pick<Stat, 'ino' | 'mode' | 'hostId'> & { name: string };

class Snapshot implements Reading {
  readonly sinceMs = systemClock.nowMs();
  readonly #batches: AsyncIterator<DirBatch>;
  #hasEnded = false;
  /** The host could not list it all, and a program must not take what came for the whole. */
  endsEarly = false;
  /** Kept if it fails, so that a broken listing never looks like a short one. */
  #arriving: Promise<void> | undefined;

  constructor(
    readonly ino: number,
    readonly entries: Listed[],
    listing: AsyncIterable<DirBatch>,
  ) {
    this.#batches = listing[Symbol.asyncIterator]();
  }

  /** Waits until the entry at `index` has come, or the end. */
  async reach(index: number): Promise<void> {
    while (index >= this.entries.length && !this.#hasEnded) await (this.#arriving ??= this.#takeBatch());
  }

  abandon(): void {
    this.#batches.return?.().catch(() => undefined);
  }

  async #takeBatch(): Promise<void> {
    const batch = await this.#batches.next();
    if (!batch.done && batch.value.endsEarly) this.endsEarly = true;
    if (batch.done) this.#hasEnded = true;
    else
      for (const {
        name,
        stat: { ino, mode, hostId },
      } of batch.value.entries)
        this.entries.push({ name, ino, mode, hostId });
    this.#arriving = undefined;
  }
}

/** Passes on each listing that a program reads. */
type Tap = (request: Request, listing: AsyncIterable<DirBatch>) => AsyncIterable<DirBatch>;

export function directoryOperations(context: Context, tap: Tap): Handlers {
  const { mount, callers, nodes, readers } = context;
  const folders = new HandleTable<{ ino: number; snapshot?: Snapshot }>();

  function takeSnapshot(request: Request): Snapshot {
    const { ino } = request;
    const dots = [
      { name: '.', ino, mode: constants.S_IFDIR, hostId: undefined },
      { name: '..', ino: mount.placeOf(ino)?.parentIno ?? ino, mode: constants.S_IFDIR, hostId: undefined },
    ];
    return new Snapshot(ino, dots, tap(request, callers.trusting(request).list({ ino })));
  }

  function abandon(snapshot: Snapshot | undefined): void {
    if (snapshot) readers.end(snapshot);
    snapshot?.abandon();
  }

  function closeFolder(handle: number): void {
    const folder = folders.remove(handle);
    const node = folder && nodes.known.get(folder.ino);
    if (node) node.listings--;
    abandon(folder?.snapshot);
  }

  function numberOf(request: Request, listed: Listed): number {
    const { ino, name } = listed;
    if (name === '.' || name === '..') return nodes.numbering.ofFolder(ino);
    return nodes.numbering.peek(ino, { stat: listed, place: { parentIno: request.ino, name } });
  }

  /** The dots go without attributes, and so does whatever has moved since it was listed, or may have a double. */
  function entryFor(request: Request, { ino, name }: Listed): Entry | undefined {
    const place = mount.placeOf(ino);
    const isStillThere = place?.parentIno === request.ino && place.name === name;
    if (!isStillThere || nodes.doubles.isInDoubt(ino, place)) return undefined;
    return nodes.enter(request, ino, name, readers.graceFor(request)?.graceMs);
  }

  function pack(request: Request, entries: Listed[], first: number, buffer: Buffer): Buffer {
    let at = 0;
    for (let index = first, listed; (listed = entries[index]); index++) {
      // The engine lists only names that it can spell.
      const name = mount.names.encode(listed.name);
      if (!name) continue;
      const sizeBytes = DIRECTORY_ENTRY.sizeBytes + Math.ceil(name.length / 8) * 8;
      if (at + sizeBytes > buffer.length) break;
      const entry = entryFor(request, listed);
      DIRECTORY_ENTRY.write(buffer, at, {
        entry,
        ino: numberOf(request, listed),
        next: index + 1,
        nameBytes: name.length,
        type: listed.mode >> TYPE_SHIFT,
      });
      name.copy(buffer, at + DIRECTORY_ENTRY.sizeBytes);
      at += sizeBytes;
    }
    return buffer.subarray(0, at);
  }

  return {
    async OPENDIR(request) {
      checkNamed(context, request);
      // The folder may have become a junction, which `rm -r` must not enter on the word of a cache.
      mount.doubtFolder(request.ino);
      const fs = mount.hostKind === 'windows' ? callers.fs(request, 0) : callers.trusting(request);
      await orLookAgain(context, request, fs.access({ ino: request.ino }, constants.R_OK));
      const handle = folders.add({ ino: request.ino });
      const node = nodes.known.get(request.ino);
      if (node) node.listings++;
      request.undo.push(() => closeFolder(handle));
      return [OPEN_OUT.encode({ handle })];
    },

    async READDIRPLUS(request) {
      const { handle, offset, lengthBytes } = request.take(IO_IN);
      const folder = folders.get(handle);
      if (offset === 0) abandon(folder.snapshot);
      const snapshot = (folder.snapshot = (offset !== 0 && folder.snapshot) || takeSnapshot(request));
      // Past the dots, so that the first read already tells of a folder that cannot be listed.
      await snapshot.reach(Math.max(offset, 2));
      if (offset < snapshot.entries.length) readers.note(request, snapshot);
      else readers.end(snapshot);
      if (offset >= snapshot.entries.length && snapshot.endsEarly) throw failure('EILSEQ');
      return [pack(request, snapshot.entries, offset, Buffer.alloc(Math.min(lengthBytes, REPLY_BYTES)))];
    },

    RELEASEDIR(request) {
      closeFolder(request.take(HANDLE_IN).handle);
      return [];
    },
  };
}
