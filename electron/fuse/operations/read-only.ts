// The option `ro`, enforced here. With change events on, the kernel is not told of it, as it would refuse the replayer.
import type { Mount } from '../../vboxsf/mount';
import { failure } from '../../vboxsf/names';
import type { Handlers } from '../request';

/** The engine would let some of these succeed idly, or find another fault with them first. It does refuse an open. */
const CHANGES = ['SETATTR', 'SYMLINK', 'MKNOD', 'MKDIR', 'UNLINK', 'RMDIR', 'RENAME', 'RENAME2', 'LINK'] as const;

export function withReadOnlyOption(mount: Mount, handlers: Handlers): Handlers {
  const guarded = { ...handlers };
  for (const operation of CHANGES) {
    const handler = handlers[operation];
    if (!handler) continue;
    guarded[operation] = (request) => {
      if (mount.options.readOnly) throw failure('EROFS', { kind: 'mounted-read-only' });
      return handler(request);
    };
  }
  return guarded;
}
