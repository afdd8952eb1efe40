// Opening, reading and writing. Writes pass through the kernel at once: only the engine holds them back.
import { constants } from 'node:fs';
import { MiB } from '../../base/units';
import { failure } from '../../vboxsf/names';
import { isWritable } from '../../vboxsf/open-file';
import type { Stat, Where } from '../../vboxsf/types';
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
import type { Handlers, Reply, Request } from '../request';
import { orLookAgain, type Context } from './context';

const { O_APPEND, O_CREAT, O_DIRECT, O_EXCL, O_NOFOLLOW, O_RDWR, O_SYNC, O_TRUNC, O_WRONLY, X_OK } = constants;
const ENGINE_FLAGS = O_WRONLY | O_RDWR | O_APPEND | O_CREAT | O_EXCL | O_TRUNC | O_SYNC | O_DIRECT;

/** The caller asks again for the rest, and can be stopped in between. */
const MAX_COPY_BYTES = 64 * MiB;

const isUnchanged = (before: Stat | undefined, now: Stat): boolean =>
  before?.sizeBytes === now.sizeBytes && before.mtimeNs === now.mtimeNs && before.ctimeNs === now.ctimeNs;

export function fileOperations(context: Context): Handlers {
  const { mount, callers, nodes, notices, files } = context;

  async function open(request: Request, where: Where, kernelFlags: number, mode?: number) {
    // With no ttl, checking a cached page costs the same call as reading it.
    const bypass = nodes.isUncached && !isWritable(kernelFlags) ? O_DIRECT : 0;
    const flags = (kernelFlags & ENGINE_FLAGS) | bypass | O_NOFOLLOW;
    const fs = callers.trusting(request);
    const file = await fs.open(where, flags, mode);
    const handle = files.add(new Description(fs, file, flags));
    request.undo.push(() => void files.close(handle));
    return { handle, stat: file.opened };
  }

  /** An open has just asked the host, and the kernel must not go by anything older. */
  function cachingFor(stat: Stat): number {
    const node = nodes.known.get(stat.ino);
    const keepsPages = !nodes.isUncached && isUnchanged(node?.paged, stat);
    if (!isUnchanged(node?.told, stat)) notices.attributesNow(stat.ino);
    if (node) node.paged = nodes.isUncached ? undefined : stat;
    return keepsPages ? OPENED.KEEP_CACHE : nodes.isUncached && !nodes.lacksDirectIo ? OPENED.DIRECT_IO : 0;
  }

  async function onEachFile(request: Request, action: 'flush' | 'fsync'): Promise<Reply> {
    await files.get(request.take(HANDLE_IN).handle).each((file) => file[action]());
    return [];
  }

  return {
    async OPEN(request) {
      const { flags } = request.take(OPEN_IN);
      const where = { ino: request.ino };
      nodes.noteUse(request);
      if (flags & O_EXECUTE) {
        if (!mount.options.exec) throw failure('EACCES');
        await callers.trusting(request).access(where, X_OK);
      }
      const { handle, stat } = await orLookAgain(context, request, open(request, where, flags));
      return [OPEN_OUT.encode({ handle, flags: cachingFor(stat) })];
    },

    async CREATE(request) {
      const { flags, mode } = request.take(CREATE_IN);
      const place = request.takePlace();
      const { handle, stat } = await open(request, place, flags | O_CREAT, mode);
      const entry = ENTRY_OUT.encode(nodes.enter(request, stat.ino, place.path));
      return [entry, OPEN_OUT.encode({ handle, flags: cachingFor(stat) })];
    },

    async READ(request) {
      const { handle, offset, lengthBytes } = request.take(IO_IN);
      // The kernel counts in its own pages, which may be larger than ours.
      if (lengthBytes > 16 * MAX_IO_BYTES) throw failure('EINVAL');
      const buffer = Buffer.allocUnsafe(lengthBytes);
      return [buffer.subarray(0, await files.get(handle).file.read(buffer, offset))];
    },

    async WRITE(request) {
      const { handle, offset, lengthBytes, flags, openFlags } = request.take(IO_IN);
      const appends = (openFlags & O_APPEND) !== 0 && !(flags & WRITE_FROM_PAGE_CACHE);
      const file = await files.get(handle).writer(appends);
      await file.write(request.takeBytes(lengthBytes), offset);
      return [WRITE_OUT.encode({ lengthBytes })];
    },

    async COPY_FILE_RANGE(request) {
      const copy = request.take(COPY_IN);
      const [source, target] = [files.get(copy.source), files.get(copy.target)];
      // Told this, the kernel reads and writes instead.
      if (copy.sourceOffset !== copy.targetOffset || source.ino === target.ino || target.appends)
        throw failure('ENOTSUP');
      const wantedBytes = Math.min(copy.lengthBytes, MAX_COPY_BYTES);
      return [
        WRITE_OUT.encode({ lengthBytes: await target.file.copyFrom(source.file, copy.sourceOffset, wantedBytes) }),
      ];
    },

    FLUSH: (request) => onEachFile(request, 'flush'),

    FSYNC: (request) => onEachFile(request, 'fsync'),

    async RELEASE(request) {
      await files.close(request.take(HANDLE_IN).handle);
      return [];
    },
  };
}
