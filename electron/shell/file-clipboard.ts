// The desktop's clipboard is the only truth. Gangway remembers what its own entry stands for, and believes that for
// just as long as the clipboard still holds the entry.
import { isDeepStrictEqual } from 'node:util';
import { explain } from '../base/explain';
import { Mutex } from '../base/mutex';
import type { Client } from '../ipc/contract/core/client';
import type { Clip, ClipRequest } from '../ipc/contract/desktop';
import type { handoutContract } from '../ipc/contract/handout';
import { formatLocation } from '../volumes/location';
import { FORMATS, readFileList, writeFileList, type FileList } from './clipboard-formats';
import type { SystemClipboard } from './system-clipboard';

interface OwnClip extends ClipRequest {
  /** What the clipboard was given: first mere text, then the files. */
  entries: (FileList | string | undefined)[];
  replaced: AbortController;
}

export class FileClipboard {
  #own: OwnClip | undefined;
  /** A paste must see the copy that was asked for a moment earlier. */
  readonly #turns = new Mutex();
  readonly #system: SystemClipboard;
  readonly #handout: Client<typeof handoutContract>;

  constructor(system: SystemClipboard, handout: Client<typeof handoutContract>) {
    this.#system = system;
    this.#handout = handout;
  }

  /**
   * Other programs are offered the paths only once those can be read. Until then the clipboard holds text, so that a
   * hasty paste gets neither half a copy nor the files that were there before.
   */
  async set(request: ClipRequest): Promise<{ hasCopies: boolean }> {
    const { operation, sources, onlyIfModest } = request;
    const text = sources.map(formatLocation).join('\n');
    const own: OwnClip = { ...request, entries: [text], replaced: new AbortController() };
    this.#system.warm?.();
    await this.#turns.run(async () => {
      await this.#system.writeText(text);
      this.#remember(own);
    });
    const { paths, hasCopies } = await this.#handout.call('paths', { sources, onlyIfModest }, own.replaced.signal);
    await this.#turns.run(async () => {
      if (!(await this.#holds(own))) return;
      // Another program could move only the working copy, and the user would take the original for gone.
      const contents = writeFileList({ operation: hasCopies ? 'copy' : operation, paths });
      own.entries.push(readFileList(await this.#system.write(contents, paths.join('\n'))));
    });
    return { hasCopies };
  }

  /** With `take`, a cut is cleared away. */
  read({ take = false } = {}): Promise<Clip | undefined> {
    return this.#turns.run(async () => {
      const clip = await this.#look();
      if (take && clip?.operation === 'move' && clip.sources.length > 0) {
        this.#remember(undefined);
        this.#system.clear();
      }
      return clip;
    });
  }

  async #look(): Promise<Clip | undefined> {
    const own = this.#own;
    if (own && (await this.#holds(own))) return { operation: own.operation, sources: own.sources, problems: [] };
    const list = readFileList(await this.#system.read(FORMATS));
    if (!list) return undefined;
    const sources = await this.#handout.call('locate', list.paths);
    return { operation: list.operation, sources, problems: list.problems.map(explain) };
  }

  async #holds(own: OwnClip): Promise<boolean> {
    if (own !== this.#own) return false;
    const entry = readFileList(await this.#system.read(FORMATS)) ?? (await this.#system.readText());
    return own.entries.some((given) => isDeepStrictEqual(given, entry));
  }

  #remember(own: OwnClip | undefined): void {
    this.#own?.replaced.abort();
    this.#own = own;
  }
}
