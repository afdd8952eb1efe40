// Other processes may have the same share mounted, each with an engine of its own. The host knows nothing of what they
// have cached, so an engine with such neighbours has them send it before it opens, renames or removes a file.
import { FsError, stated } from '../base/errors';
import { nameKey } from '../base/identity';
import { isWithin } from '../base/paths';
import { isBusy } from '../base/retry';
import { FileSystem } from './file-system';
import type { OpenFile } from './open-file';
import type { Superblock } from './superblock';
import type { Caller, Where } from './types';

/** The paths of the files that had cached writes. */
export interface Flushed {
  sent: string[];
  /** The host did not take these. A folder stands for all that is in it. */
  unsent: string[];
}

export interface Neighbours {
  /** Costs nothing while no program is writing. Never rejects. */
  flush(): Promise<Flushed>;
  /** The programs that have the path, or something below it, open through a mount, in words. */
  usersOf(path: string): Promise<string | undefined>;
}

const UNSENT = stated(
  'A program has written to it through a mount, and that has not reached the host yet.',
  'Try again once the program has closed it. If the host’s disk is full, free some space.',
);

function overlap(one: string, other: string): boolean {
  const [a, b] = [nameKey(one, 'any-host'), nameKey(other, 'any-host')];
  return isWithin(a, b) || isWithin(b, a);
}

export class FileSystemWithNeighbours extends FileSystem {
  readonly #sb: Superblock;
  readonly #neighbours: Neighbours;

  constructor(sb: Superblock, caller: Caller, neighbours: Neighbours) {
    super(sb, caller);
    this.#sb = sb;
    this.#neighbours = neighbours;
  }

  override async open(where: Where, flags: number, mode?: number): Promise<OpenFile> {
    await this.#refuseAmong((await this.#neighbours.flush()).unsent, 'open', where);
    return super.open(where, flags, mode);
  }

  /** Whoever removes a file has looked at it first, and so has not seen what is sent only now. */
  override async unlink(where: Where): Promise<void> {
    const { sent, unsent } = await this.#neighbours.flush();
    await this.#refuseAmong([...sent, ...unsent], 'remove', where);
    await super.unlink(where).catch((error: unknown) => this.#blameUsers(error, [where]));
  }

  override async rename(from: Where, to: Where, flags?: number): Promise<void> {
    const { sent, unsent } = await this.#neighbours.flush();
    await this.#refuseAmong(unsent, 'rename', from);
    await this.#refuseAmong([...sent, ...unsent], 'replace', to);
    await super.rename(from, to, flags).catch((error: unknown) => this.#blameUsers(error, [from, to]));
  }

  async #refuseAmong(paths: string[], operation: string, where: Where): Promise<void> {
    const path = paths.length > 0 ? await this.#existingPath(where) : undefined;
    if (path !== undefined && paths.some((other) => overlap(path, other)))
      throw new FsError('EBUSY', { operation, path: this.#sb.location(path), reason: UNSENT });
  }

  /** To Windows a neighbour's handle is that of any other program. The user needs to know which. */
  async #blameUsers(error: unknown, places: Where[]): Promise<never> {
    if (!isBusy(error)) throw error;
    for (const where of places) {
      const path = await this.#existingPath(where);
      const users = path && (await this.#neighbours.usersOf(path));
      if (!users) continue;
      const cause = `It is in use by ${users} in this guest, and Windows does not rename or remove what is open.`;
      throw error.with({ reason: stated(cause, 'Close it there, and try again.') });
    }
    throw error;
  }

  #existingPath(where: Where): Promise<string | undefined> {
    return this.realpath(where).catch(() => undefined);
  }
}
