// The engine, as each calling program may use it. The engine checks modes, whether or not the kernel does.
import type { FileSystem } from '../vboxsf/file-system';
import type { Mount } from '../vboxsf/mount';
import { groupsOf } from './processes';
import type { Caller, Credentials } from '../vboxsf/types';
import type { Request } from './request';

export class Callers {
  readonly #mount: Mount;
  readonly #views = new WeakSet<object>();

  constructor(mount: Mount) {
    this.#mount = mount;
  }

  /** `maxAgeMs` stands in for the ttl. */
  fs(request: Request, maxAgeMs?: number): FileSystem {
    return this.#view({ credentials: this.credentialsOf(request), maxAgeMs });
  }

  credentialsOf({ caller: { uid, gid, thread } }: Request): Credentials {
    let gids: number[] | undefined;
    return {
      uid,
      /** They cost a read of /proc, and seldom matter for root or for an owner. */
      get gids() {
        return (gids ??= uid === 0 ? [gid] : [gid, ...groupsOf(thread)]);
      },
    };
  }

  /** For what the caller is already known to be entitled to. */
  privileged(maxAgeMs?: number): FileSystem {
    return this.#view({ credentials: { uid: 0, gids: [] }, maxAgeMs });
  }

  /** For a name that the kernel has just looked up. The engine still asks again if the host contradicts it. */
  trusting(request: Request): FileSystem {
    return this.fs(request, Infinity);
  }

  /** Whether a change came through the kernel, which then knows of it. */
  made(origin: object | undefined): boolean {
    return origin !== undefined && this.#views.has(origin);
  }

  #view(caller: Caller): FileSystem {
    const view = this.#mount.as(caller);
    this.#views.add(view);
    return view;
  }
}
