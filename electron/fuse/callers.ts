// The engine, as each calling program may use it. The engine checks modes, whether or not the kernel does.
import { FileSystem } from '../vboxsf/file-system';
import type { Mount } from '../vboxsf/mount';
import { groupsOf } from './processes';
import type { Credentials } from '../vboxsf/types';
import type { Request } from './request';

const ROOT: Credentials = { uid: 0, gids: [] };

class ThreadCredentials implements Credentials {
  readonly uid: number;
  readonly #caller: Request['caller'];
  #gids: number[] | undefined;

  constructor(caller: Request['caller']) {
    this.uid = caller.uid;
    this.#caller = caller;
  }

  /** They cost a read of /proc, and seldom matter for root or for an owner. */
  get gids(): number[] {
    const { uid, gid, thread } = this.#caller;
    return (this.#gids ??= uid === 0 ? [gid] : [gid, ...groupsOf(thread)]);
  }
}

export class Callers {
  readonly #mount: Mount;

  constructor(mount: Mount) {
    this.#mount = mount;
  }

  /** `maxAgeMs` stands in for the ttl. */
  fs(request: Request, maxAgeMs?: number): FileSystem {
    return this.#mount.as({ credentials: this.credentialsOf(request), maxAgeMs, agent: this });
  }

  credentialsOf({ caller }: Request): Credentials {
    return new ThreadCredentials(caller);
  }

  /** For what the caller is already known to be entitled to. */
  privileged(maxAgeMs?: number): FileSystem {
    return this.#mount.as({ credentials: ROOT, maxAgeMs, agent: this });
  }

  /** For a name that the kernel has just looked up. The engine still asks again if the host contradicts it. */
  trusting(request: Request): FileSystem {
    return this.fs(request, Infinity);
  }

  /** Whether a change came through the kernel, which then knows of it. */
  made(origin: object | undefined): boolean {
    return origin instanceof FileSystem && origin.agent === this;
  }
}
