// The desktop's clipboard is the only truth. Gangway remembers what its own entry stands for, and believes that for
// just as long as the clipboard still holds the entry.
import { isDeepStrictEqual } from 'node:util';
import { explain } from '../base/explain';
import { SharedLock } from '../base/semaphore';
import type { Client } from '../ipc/contract/core/client';
import type { Clip } from '../ipc/contract/desktop';
import type { stagingContract } from '../ipc/contract/staging';
import type { Operation } from '../ipc/contract/transfers';
import { formatLocation, type Location } from '../volumes/location';
import { FORMATS, GNOME_FILES, readFileList, URI_LIST, writeFileList, type FileList } from './clipboard-formats';
import type { SystemClipboard } from './compatibility';

interface OwnClip {
  operation: Operation;
  sources: Location[];
  /** What the clipboard was given: files, or mere text if the copies for other programs could not be made. */
  entry: FileList | string | undefined;
  staging: AbortController;
}

export class FileClipboard {
  #own: OwnClip | undefined;
  /** A paste must see the copy that was asked for a moment earlier. */
  readonly #turns = new SharedLock();
  readonly #system: SystemClipboard;
  readonly #staging: Client<typeof stagingContract>;
  readonly #desktop: string;

  constructor(
    system: SystemClipboard,
    staging: Client<typeof stagingContract>,
    /** As `XDG_CURRENT_DESKTOP`. */
    desktop: string,
  ) {
    this.#system = system;
    this.#staging = staging;
    this.#desktop = desktop;
  }

  /** The paths go on the clipboard before their copies exist: Wayland lets only the focused window write there. */
  async set(operation: Operation, sources: Location[]): Promise<void> {
    const text = sources.map(formatLocation).join('\n');
    const own: OwnClip = { operation, sources, entry: text, staging: new AbortController() };
    const batch = await this.#turns.exclusive(async () => {
      const { paths, batch } = await this.#staging.call('offer', sources);
      // Another program could move only the staged copy, and the user would take the original for gone.
      const contents = writeFileList({ operation: batch === undefined ? operation : 'copy', paths });
      const written = await this.#system.write(contents, text, this.#desktop.includes('KDE') ? URI_LIST : GNOME_FILES);
      own.entry = readFileList(written);
      this.#remember(own);
      return batch;
    });
    if (batch === undefined) return;
    try {
      await this.#staging.call('fill', { batch }, own.staging.signal);
    } catch (error) {
      await this.#turns.exclusive(async () => {
        if ((await this.#look()) !== own) return;
        await this.#system.writeText(text);
        own.entry = text;
      });
      throw error;
    }
  }

  /** With `take`, a cut is cleared away. */
  read({ take = false } = {}): Promise<Clip | undefined> {
    return this.#turns.exclusive(async () => {
      const clip = await this.#look();
      if (!clip) return undefined;
      const { operation, sources } = clip;
      if (take && operation === 'move' && sources.length > 0) {
        this.#remember(undefined);
        this.#system.clear();
      }
      return { operation, sources, problems: 'problems' in clip ? clip.problems : [] };
    });
  }

  async #look(): Promise<OwnClip | Clip | undefined> {
    const [own, system] = [this.#own, this.#system];
    const list = readFileList(await system.read(FORMATS));
    if (own && isDeepStrictEqual(own.entry, list ?? (await system.readText()))) return own;
    return (
      list && {
        operation: list.operation,
        sources: list.paths.map((path) => ({ share: null, path })),
        problems: list.problems.map(explain),
      }
    );
  }

  #remember(own: OwnClip | undefined): void {
    this.#own?.staging.abort();
    this.#own = own;
  }
}
