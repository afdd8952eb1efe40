// Files that the kernel reaches without a lookup: through a bind mount, or through /proc/PID/fd.
//
// When the host replaces a file we answer ESTALE, and the kernel looks the name up and gets a new node. If the same
// thread comes back with the old node instead, there was no name to look up. That node then shows whatever has its
// former name, as on the kernel's vboxsf. It cannot while a program has the old file open, because a node has one size
// and one page cache: until then it stays the old file, as on a local disk.
import { hasCode } from '../base/errors';
import { failure } from '../vboxsf/names';
import { orLookAgain, type Context } from './operations/context';
import type { Request } from './request';

async function followName({ callers, nodes, notices, files }: Context, { ino }: Request): Promise<void> {
  const place = nodes.known.get(ino)?.place;
  if (!place) throw failure('ESTALE');
  const found = await callers.privileged(0).lstat({ ino: place.parentIno, path: place.name });
  if (found.type !== 'file') throw failure('ESTALE');
  if (files.anyOf(ino) || found.ino === nodes.shownBy(ino)) return;
  nodes.show(ino, found.ino);
  // Programs that come by the name must all meet at the new node, where their locks and mappings are.
  void notices.expire(place.parentIno, place.name);
}

/** Runs `work` on the engine's inode that the request's node shows. `onOldFile` stands in while that is open and gone. */
export async function onShownInode<T>(
  context: Context,
  request: Request,
  work: (ino: number) => Promise<T>,
  onOldFile?: (ino: number) => Promise<T>,
): Promise<T> {
  const { nodes, files } = context;
  try {
    return await orLookAgain(context, request, work(nodes.shownBy(request.ino)));
  } catch (error) {
    if (!hasCode(error, 'ESTALE') || !nodes.noteStale(request)) throw error;
    if (!files.anyOf(request.ino)) await followName(context, request);
    else if (onOldFile) return onOldFile(nodes.shownBy(request.ino));
    else throw error;
    return work(nodes.shownBy(request.ino));
  }
}
