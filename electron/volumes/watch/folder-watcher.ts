// What a tree's watch needs from a volume: word of the entries of single folders.
import { MiB } from '../../base/units';
import type { FileInfo } from '../types';

export interface EntryChange {
  name: string;
  /** `made` includes a name that another object has taken over. */
  kind: 'made' | 'changed' | 'removed';
  isFolder: boolean;
  /** A program seems to be still writing it. Another change follows once it has stopped. */
  isUnfinished?: boolean;
}

export interface FolderListener {
  /** Whether changes to the entry are of no interest. */
  ignores(name: string, isFolder: boolean): boolean;
  /** Every later change will be told. It comes again after a gap in which some may have been missed. */
  started(subfolders: string[]): void;
  /** The folder cannot be read for now. `started` follows once it can. */
  failed(): void;
  changed(change: EntryChange): void;
}

export interface FolderWatcher {
  /** Gives the function that ends it. The listener hears nothing before this has returned. */
  watch(path: string, listener: FolderListener): () => void;
  /** Once every watch has been ended. */
  close(): void;
}

/** A smaller file is written between two looks. To wait for a third would only delay it. */
const SLOW_TO_WRITE_BYTES = 4 * MiB;

/** For a folder that is looked at in turns, where only a file that goes on changing shows that it is being written. */
export class LookedFolder {
  readonly #listener: FolderListener;
  /** The files that the last look found changed, and whether each was taken to be unfinished. */
  #changed = new Map<string, boolean>();

  constructor(listener: FolderListener) {
    this.#listener = listener;
  }

  /** Takes what one look has found, also if that is nothing. Says whether any of it was of interest. */
  tell(found: { name: string; kind: EntryChange['kind']; stat: FileInfo }[]): boolean {
    const [listener, before] = [this.#listener, this.#changed];
    const news = found.filter(({ name, stat }) => !listener.ignores(name, stat.type === 'directory'));
    this.#changed = new Map();
    for (const { name, kind, stat } of news) {
      const isWritten = stat.type === 'file' && kind !== 'removed';
      const isUnfinished = isWritten && (stat.sizeBytes >= SLOW_TO_WRITE_BYTES || before.has(name));
      if (isWritten) this.#changed.set(name, isUnfinished);
      else before.delete(name);
      listener.changed({ name, kind, isFolder: stat.type === 'directory', isUnfinished });
    }
    for (const [name, wasUnfinished] of before)
      if (wasUnfinished && !this.#changed.has(name)) listener.changed({ name, kind: 'changed', isFolder: false });
    return news.length > 0;
  }
}
