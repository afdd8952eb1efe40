import { hasCode } from '../../base/errors';
import type { Mount } from '../../vboxsf/mount';
import { failure } from '../../vboxsf/names';
import { ROOT_INO } from '../../vboxsf/tree/inode';
import type { Callers } from '../callers';
import type { KernelSize } from '../kernel-size';
import type { Nodes } from '../nodes';
import type { Notices } from '../notices';
import type { OpenFiles } from '../open-files';
import type { Readers } from '../readers';
import type { Request } from '../request';

/** What the operations of one mount share. */
export interface Context {
  mount: Mount;
  callers: Callers;
  nodes: Nodes;
  notices: Notices;
  files: OpenFiles;
  readers: Readers;
  kernelSize: KernelSize;
}

/**
 * For work on an inode that the kernel found by a cached name. If the host has removed or replaced it, ESTALE makes
 * the kernel walk the path again. That second lookup looks like any other, so the engine must learn the truth first.
 */
export async function orLookAgain<T>({ callers, nodes }: Context, request: Request, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    if (!hasCode(error, 'ESTALE', 'ENOENT', 'ENOTDIR', 'EISDIR')) throw error;
    const fresh = callers.fs(request, 0);
    await fresh.lstat({ ino: nodes.shownBy(request.ino) }).catch(() => undefined);
    throw failure('ESTALE');
  }
}

/** For work that the engine would answer from its cache, although the kernel came by a name that is gone. */
export function checkNamed({ mount, nodes }: Context, { ino }: Request): void {
  if (ino !== ROOT_INO && !mount.placeOf(nodes.shownBy(ino))) throw failure('ESTALE');
}
