import type { ObjectInfo } from '../../shfl/structures';
import type { Client } from './client';

export interface ListedEntry {
  name: string;
  shortName?: string | undefined;
  info: Partial<ObjectInfo> & { mode: number };
  examined: boolean;
}

export interface EntryStream {
  next(client: Client): ListedEntry | undefined;
  rewind(): void;
  close(): void;
}

/** Where a directory handle has got to. */
export class Listing {
  /** Made by the first filter, and kept whatever later ones say. */
  filtered: EntryStream | undefined;
  /** The entry that did not fit last time. It outlives a restart, and so comes twice. */
  heldOver: ListedEntry | undefined;

  constructor(readonly whole: EntryStream) {}

  close(): void {
    this.whole.close();
    this.filtered?.close();
  }
}
