// Reading folders. An open folder is a snapshot, taken at its first read and again after a rewind.
import { constants } from 'node:fs';
import { systemClock } from '../../base/clock';
import type { DirBatch } from '../../vboxsf/types';
import { HandleTable } from '../handle-table';
import type { Entry } from '../nodes';
import { DIRECTORY_ENTRY, HANDLE_IN, IO_IN, OPEN_OUT, PAGE_BYTES } from '../protocol';
import type { Reading } from '../readers';
import type { Handlers, Request } from '../request';
import { checkNamed, orLookAgain, type Context } from './context';

/** Some 25 entries: few enough to be examined within their ttl. */
const REPLY_BYTES = PAGE_BYTES;
const TYPE_SHIFT = 12;

interface Listed {
  name: string;
  ino: number;
  mode: number;
}

class Snapshot implements Reading {
  readonly sinceMs = systemClock.nowMs();
  readonly #batches: AsyncIterator<DirBatch>;
  #hasEnded = false;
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
    if (batch.done) this.#hasEnded = true;
    else for (const { name, stat } of batch.value.entries) this.entries.push({ name, ino: stat.ino, mode: stat.mode });
    this.#arriving = undefined;
  }
}

export function directoryOperations(context: Context): Handlers {
  const { mount, callers, nodes, readers } = context;
  const folders = new HandleTable<{ snapshot?: Snapshot }>();

  function takeSnapshot(request: Request): Snapshot {
    const { ino } = request;
    const dots = [
      { name: '.', ino, mode: constants.S_IFDIR },
      { name: '..', ino: mount.recall(ino)?.place?.parentIno ?? ino, mode: constants.S_IFDIR },
    ];
    return new Snapshot(ino, dots, callers.trusting(request).list({ ino }));
  }

  function abandon(snapshot: Snapshot | undefined): void {
    if (snapshot) readers.end(snapshot);
    snapshot?.abandon();
  }

  /** The dots go without attributes, and so does whatever has moved since it was listed. */
  function entryFor(request: Request, { ino, name }: Listed): Entry | undefined {
    const place = mount.recall(ino)?.place;
    const isStillThere = place?.parentIno === request.ino && place.name === name;
    return isStillThere ? nodes.enter(request, ino, name, readers.graceFor(request)?.graceMs) : undefined;
  }

  function pack(request: Request, entries: Listed[], first: number, buffer: Buffer): Buffer {
    let at = 0;
    for (let index = first, listed; (listed = entries[index]); index++) {
      // The engine lists only names that it can spell.
      const name = mount.names.encode(listed.name);
      if (!name) continue;
      const sizeBytes = DIRECTORY_ENTRY.sizeBytes + Math.ceil(name.length / 8) * 8;
      if (at + sizeBytes > buffer.length) break;
      const { ino, mode } = listed;
      const entry = entryFor(request, listed);
      DIRECTORY_ENTRY.write(buffer, at, {
        entry,
        ino,
        next: index + 1,
        nameBytes: name.length,
        type: mode >> TYPE_SHIFT,
      });
      name.copy(buffer, at + DIRECTORY_ENTRY.sizeBytes);
      at += sizeBytes;
    }
    return buffer.subarray(0, at);
  }

  return {
    async OPENDIR(request) {
      checkNamed(context, request);
      await orLookAgain(context, request, callers.trusting(request).access({ ino: request.ino }, constants.R_OK));
      const handle = folders.add({});
      request.undo.push(() => folders.remove(handle));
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
      return [pack(request, snapshot.entries, offset, Buffer.alloc(Math.min(lengthBytes, REPLY_BYTES)))];
    },

    RELEASEDIR(request) {
      abandon(folders.remove(request.take(HANDLE_IN).handle)?.snapshot);
      return [];
    },
  };
}
