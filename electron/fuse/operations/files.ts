// Opening, reading and writing. Writes pass through the kernel at once: only the engine holds them back.
import { constants } from 'node:fs';
import { hasCode } from '../../base/errors';
import { isUnchanged } from '../../base/identity';
import { MiB } from '../../base/units';
import { failure } from '../../vboxsf/names';
import { isReadable, isWritable } from '../../vboxsf/open-file';
import type { Stat, Where } from '../../vboxsf/types';
import { onShownInode } from '../bound-files';
import { Description } from '../open-files';
import {
  COPY_IN,
  CREATE_IN,
  ENTRY_OUT,
  HANDLE_IN,
  IO_IN,
  MAX_IO_BYTES,
  O_EXECUTE,
  OPEN_IN,
  OPEN_OUT,
  OPENED,
  WRITE_FROM_PAGE_CACHE,
  WRITE_OUT,
} from '../protocol';
import type { Handlers, Request } from '../request';
import type { Context } from './context';

const { O_APPEND, O_CREAT, O_DIRECT, O_EXCL, O_NOFOLLOW, O_RDWR, O_SYNC, O_TRUNC, O_WRONLY, R_OK, X_OK } = constants;
const ENGINE_FLAGS = O_WRONLY | O_RDWR | O_APPEND | O_CREAT | O_EXCL | O_TRUNC | O_SYNC | O_DIRECT;

/** The caller asks again for the rest, and can be stopped in between. */
const MAX_COPY_BYTES = 64 * MiB;

const isStill = (before: Stat | undefined, now: Stat): boolean => before !== undefined && isUnchanged(before, now);

/** The host has made a link where the kernel was told of nothing. Told this, it looks again and follows the link. */
function leaveLinkToKernel(error: unknown): never {
  throw hasCode(error, 'ELOOP') ? failure('ESTALE') : error;
}

export function fileOperations(context: Context): Handlers {
  const { mount, callers, nodes, notices, files, kernelSize } = context;
  /** A thread that has read the last file that it opened is expected to read the next. */
  let lastReader: number | undefined;

  /** `node` is undefined for a file that the kernel has no node for yet. */
  async function open(request: Request, node: number | undefined, where: Where, kernelFlags: number, mode?: number) {
    // With no ttl, checking a cached page costs the same call as reading it.
    const bypass = nodes.isUncached && !isWritable(kernelFlags) ? O_DIRECT : 0;
    const flags = (kernelFlags & ENGINE_FLAGS) | bypass | O_NOFOLLOW;
    // A program needs no right to be read in order to run, and `checkExecutable` has passed it.
    const isRun = kernelFlags & O_EXECUTE && mount.options.metadata;
    const fs = isRun ? callers.privileged(Infinity) : callers.trusting(request);
    const file = await fs.open(where, flags, mode);
    const ino = node ?? file.opened.ino;
    // A bound file's node has moved on meanwhile, and must never have two files open.
    if (nodes.shownBy(ino) !== file.opened.ino) {
      await file.close();
      throw failure('ESTALE');
    }
    const handle = files.add(new Description(fs, file, { ino, flags }));
    request.undo.push(() => void files.close(handle));
    if (flags & O_TRUNC) kernelSize.set(ino, 0);
    if (isWritable(flags)) mount.keepAsFile(file.opened.ino);
    return { handle, file };
  }

  /** An open has just asked the host, and the kernel must not go by anything older. */
  function cachingFor(ino: number, stat: Stat): number {
    const node = nodes.known.get(ino);
    const keepsPages = !nodes.isUncached && ino === stat.ino && isStill(node?.paged, stat);
    const told = isStill(node?.told, stat) ? node?.told : undefined;
    if (!told) notices.attributesNow(ino);
    // Where both are one version of the file, the node keeps one record of it.
    if (node) node.paged = nodes.isUncached ? undefined : (told ?? stat);
    return keepsPages ? OPENED.KEEP_CACHE : nodes.isUncached && !nodes.lacksDirectIo ? OPENED.DIRECT_IO : 0;
  }

  async function checkExecutable(request: Request, ino: number): Promise<void> {
    if (!mount.options.exec) throw failure('EACCES');
    await callers.trusting(request).access({ ino }, X_OK);
  }

  async function openByName(request: Request, ino: number, flags: number) {
    if (flags & O_EXECUTE) await checkExecutable(request, ino);
    const { handle, file } = await open(request, request.ino, { ino }, flags);
    if (isReadable(flags) && !(flags & O_TRUNC)) await kernelSize.catchUp(request.ino, file);
    const caching = cachingFor(request.ino, file.opened);
    if (isWritable(flags) || flags & O_TRUNC) return { handle, flags: caching };
    if (request.caller.thread === lastReader && caching === 0) file.expectRead();
    lastReader = undefined;
    // A reader has nothing to flush, so its `close` need not wait for us.
    return { handle, flags: caching | OPENED.NO_FLUSH };
  }

  /** Only for reading: what was written to a file that has lost its name would be lost too. */
  async function openAgain(request: Request, ino: number, flags: number) {
    if (isWritable(flags) || flags & O_TRUNC) throw failure('ESTALE');
    if (flags & O_EXECUTE) await checkExecutable(request, ino);
    await callers.trusting(request).access({ ino }, R_OK);
    const handle = files.borrow(request.ino);
    if (handle === undefined) throw failure('ESTALE');
    request.undo.push(() => void files.close(handle));
    return { handle, flags: 0 };
  }

  return {
    async OPEN(request) {
      const { flags } = request.take(OPEN_IN);
      nodes.noteUse(request);
      const opened = await onShownInode(
        context,
        request,
        (ino) => openByName(request, ino, flags),
        (ino) => openAgain(request, ino, flags),
      );
      return [OPEN_OUT.encode(opened)];
    },

    async CREATE(request) {
      const { flags, mode } = request.take(CREATE_IN);
      const place = request.takePlace();
      const { handle, file } = await open(request, undefined, place, flags | O_CREAT, mode).catch(leaveLinkToKernel);
      const stat = file.opened;
      const entry = ENTRY_OUT.encode(nodes.enter(request, stat.ino, place.path));
      return [entry, OPEN_OUT.encode({ handle, flags: cachingFor(stat.ino, stat) })];
    },

    async READ(request) {
      const { handle, offset, lengthBytes } = request.take(IO_IN);
      // The kernel counts in its own pages, which may be larger than ours.
      if (lengthBytes > 16 * MAX_IO_BYTES) throw failure('EINVAL');
      lastReader = request.caller.thread;
      const loan = await kernelSize.read(request.ino, files.get(handle).file, offset, lengthBytes);
      request.afterAnswer = loan.end;
      return loan.parts;
    },

    async WRITE(request) {
      const { handle, offset, lengthBytes, flags, openFlags } = request.take(IO_IN);
      const appends = (openFlags & O_APPEND) !== 0 && !(flags & WRITE_FROM_PAGE_CACHE);
      await files.get(handle).write(request.takeBytes(lengthBytes), offset, appends);
      kernelSize.grown(request.ino, offset + lengthBytes);
      return [WRITE_OUT.encode({ lengthBytes })];
    },

    async COPY_FILE_RANGE(request) {
      const copy = request.take(COPY_IN);
      const [source, target] = [files.get(copy.source), files.get(copy.target)];
      // Told this, the kernel reads and writes instead.
      if (
        copy.sourceOffset !== copy.targetOffset ||
        source.file.opened.ino === target.file.opened.ino ||
        target.appends
      )
        throw failure('ENOTSUP');
      const wantedBytes = Math.min(copy.lengthBytes, MAX_COPY_BYTES);
      const lengthBytes = await target.file.copyFrom(source.file, copy.sourceOffset, wantedBytes);
      if (lengthBytes > 0) {
        target.writtenBytes += lengthBytes;
        kernelSize.grown(target.opening.ino, copy.targetOffset + lengthBytes);
      }
      return [WRITE_OUT.encode({ lengthBytes })];
    },

    async FLUSH(request) {
      const { handle } = request.take(HANDLE_IN);
      // A failure is for the lender to hear of.
      if (!files.isBorrowed(handle)) await files.flush(handle, request.caller.thread);
      return [];
    },

    async FSYNC(request) {
      const { handle } = request.take(HANDLE_IN);
      if (!files.isBorrowed(handle)) await files.get(handle).each((file) => file.fsync());
      return [];
    },

    async RELEASE(request) {
      await files.close(request.take(HANDLE_IN).handle);
      return [];
    },
  };
}
