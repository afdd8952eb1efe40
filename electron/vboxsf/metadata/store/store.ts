// The store of one share: the tree, kept in step with the log that all processes share.
import type { Clock } from '../../../base/clock';
import { FsError, stated, toFsError } from '../../../base/errors';
import { explain } from '../../../base/explain';
import { VERSION, type Edit } from './format';
import { PathTree } from './path-tree';
import { SharedLog } from './shared-log';

const FLUSH_DELAY_MS = 1000;

export interface StoreHome {
  /** Each share of each host has a folder of its own. */
  folderOf: (share: string) => Promise<string>;
  onNotice: (notice: FsError) => void;
}

export class Store {
  readonly tree = new PathTree();
  readonly #log: SharedLog<Edit>;
  readonly #onNotice: StoreHome['onNotice'];
  readonly #clock: Clock;
  readonly #announced = new Set<string>();
  #cancelFlush: (() => void) | undefined;
  #isClosed = false;

  /** Throws if the store is from a newer Gangway, or cannot be read: it may hold restrictions. */
  constructor(folder: string, onNotice: StoreHome['onNotice'], clock: Clock, onForeignEdit: (edit: Edit) => void) {
    this.#onNotice = onNotice;
    this.#clock = clock;
    this.#log = new SharedLog(folder, VERSION, this.tree);
    this.#log.onForeignEdit = onForeignEdit;
    try {
      this.catchUp();
    } catch (error) {
      this.#log.close();
      throw error;
    }
  }

  /** Records have been lost, and the user has not yet said that the modes are right. */
  get isAfterDamage(): boolean {
    return this.#log.setAside.length > 0;
  }

  catchUp(): void {
    if (this.#isClosed) return;
    this.#use(() => this.#log.catchUp());
    for (const aside of this.#log.setAside) this.#announce(aside, () => damaged(this.#log.folder, aside));
  }

  /** For what a caller has asked for. It is in the log when this returns. */
  commit(...edits: Edit[]): void {
    this.#add(edits);
  }

  /** For what has happened on the host already. If the log takes no more, it holds for this process. */
  note(edits: Edit[]): void {
    try {
      if (edits.length > 0) this.#add(edits);
    } catch (error) {
      for (const edit of edits) this.tree.apply(edit);
      this.#report(error);
    }
  }

  flush(): Promise<void> {
    return this.#log.flush().catch((error: unknown) => {
      throw this.#explained(error);
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#flushQuietly();
    this.#log.close();
  }

  #add(edits: Edit[]): void {
    if (this.#isClosed) return;
    this.#use(() => this.#log.add(edits));
    this.#cancelFlush ??= this.#clock.after(FLUSH_DELAY_MS, () => void this.#flushQuietly());
  }

  async #flushQuietly(): Promise<void> {
    this.#cancelFlush?.();
    this.#cancelFlush = undefined;
    await this.flush().catch((error: unknown) => this.#report(error));
  }

  #use(work: () => void): void {
    try {
      work();
    } catch (error) {
      throw this.#explained(error);
    }
  }

  /** The system call puts its own path on the error, and the errno must not pass for the host's. */
  #explained(thrown: unknown): FsError {
    const error = toFsError(thrown, { operation: 'use', path: this.#log.folder });
    const { cause, remedy } = explain(error);
    const reason = stated(
      `The modes and owners that the guest keeps in ${error.path} cannot be used. ${cause}`,
      remedy,
    );
    return error.with({ reason }, ['ENOSPC', 'EDQUOT', 'ENOTSUP'].includes(error.code) ? error.code : 'EIO');
  }

  #report(thrown: unknown): void {
    const error = toFsError(thrown, { operation: 'save', path: this.#log.folder });
    this.#announce(error.code, () => error);
  }

  #announce(subject: string, notice: () => FsError): void {
    if (this.#announced.has(subject)) return;
    this.#announced.add(subject);
    this.#onNotice(notice());
  }
}

function damaged(folder: string, aside: string): FsError {
  const reason = stated(
    `It was damaged, and has been set aside as ${aside}. Some modes and owners may be lost, so whatever has not been given a mode since is closed to group and others.`,
    'Give private files their modes again. Then delete that file, and mount the share anew.',
  );
  return new FsError('EINVAL', { operation: 'read all of', path: folder, reason });
}
