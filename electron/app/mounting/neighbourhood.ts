// Keeps the window's engine for one share in step with the engines that serve its mounts.
import { systemClock } from '../../base/clock';
import { hasCode } from '../../base/errors';
import { Mutex } from '../../base/mutex';
import { joinPath } from '../../base/paths';
import { describeUsers } from '../../fuse/fuse-mount';
import type { Mount } from '../../vboxsf/mount';
import type { Flushed, Neighbours } from '../../vboxsf/neighbours';
import type { Change } from '../../vboxsf/types';
import type { HostChoice } from '../host-choice';
import { sourceOf } from './control/host-identity';
import type { MountProcess } from './control/mount-process';
import type { MountProcesses } from './control/mount-processes';
import type { MountFacts } from './control/protocol';

/** Changes are gathered for this long, so that a copy of many files takes few messages. */
const GATHER_MS = 50;
/** A process that has been stopped must not hold up a drag, or the end of the window. */
const LOOK_PATIENCE_MS = 3000;

export type FoundMount = MountFacts & { process: MountProcess };

/** Whichever process serves them. */
export const mountsOfHost = (processes: MountProcesses, host: HostChoice): FoundMount[] =>
  processes
    .all()
    .flatMap((process) => process.state?.mounts.map((facts) => ({ ...facts, process })) ?? [])
    .filter(({ share, source }) => source === sourceOf(host, share));

export const pathIn = (point: string, path: string): string => (path === '/' ? point : joinPath(point, path.slice(1)));

export class Neighbourhood implements Neighbours {
  readonly #mount: Mount;
  readonly #found: () => FoundMount[];
  readonly #telling = new Mutex();
  #changes: Change[] = [];

  constructor(mount: Mount, found: () => FoundMount[]) {
    this.#mount = mount;
    this.#found = found;
    mount.onChange((change) => {
      if (change.origin === undefined || found().length === 0) return;
      if (this.#changes.push(change) === 1) systemClock.after(GATHER_MS, () => void this.tellChanges());
    });
  }

  async flush(): Promise<Flushed> {
    const flush = ({ process, share }: FoundMount) =>
      process.ask({ type: 'flush', share }).then(
        ({ flushed }) => flushed,
        // A process that has ended holds nothing. One that does not answer may hold anything.
        (error: unknown) => (hasCode(error, 'ECONNRESET') ? undefined : { sent: [], unsent: ['/'] }),
      );
    const all = await Promise.all(this.#found().flatMap((found) => (found.isBeingWritten ? [flush(found)] : [])));
    return { sent: all.flatMap((one) => one?.sent ?? []), unsent: all.flatMap((one) => one?.unsent ?? []) };
  }

  usersOf(path: string): Promise<string | undefined> {
    return describeUsers(this.#found().map(({ point }) => pathIn(point, path)));
  }

  /** Resolves once the mounts show all that the window has changed so far. */
  tellChanges(): Promise<void> {
    return this.#telling.run(async () => {
      const paths = [...new Set(this.#changes.splice(0).flatMap((change) => this.#pathOf(change) ?? []))];
      if (paths.length === 0) return;
      await this.#mount.flushEach();
      // A mount that cannot be told sees the change as one on the host, within its ttl.
      await Promise.allSettled(
        this.#found().map(({ process, share }) => process.ask({ type: 'look', share, paths }, LOOK_PATIENCE_MS)),
      );
    });
  }

  #pathOf(change: Change): string | undefined {
    const { fs } = this.#mount;
    if (change.kind !== 'name') return fs.pathOf(change.ino);
    const folder = fs.pathOf(change.parentIno);
    return folder && joinPath(folder, change.name);
  }
}
