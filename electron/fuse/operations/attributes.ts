// Reading and setting attributes.
import { constants } from 'node:fs';
import { ignoring } from '../../base/errors';
import type { ValueOf } from '../../base/struct';
import { failure } from '../../vboxsf/names';
import type { OpenFile } from '../../vboxsf/open-file';
import type { AttributeChange } from '../../vboxsf/types';
import { onShownInode } from '../bound-files';
import { ACCESS_IN, GETATTR_BY_HANDLE, GETATTR_IN, GETXATTR_IN, SET, SETATTR_IN, STATFS_OUT } from '../protocol';
import { NEVER_AGAIN, type Handlers, type Request } from '../request';
import { checkNamed, type Context } from './context';

/**
 * `stat` arrives as a lookup and then a request for the attributes. Under a ttl of 0 both would go to the host, so
 * the second takes the answer to the first, if that is at most this old.
 */
const ONE_CALL_MS = 250;

type Setting = ValueOf<typeof SETATTR_IN>;

const toNs = (seconds: bigint, nanoseconds: number): bigint => seconds * 1_000_000_000n + BigInt(nanoseconds);

function changeIn({ valid, mode, atime, atimeNs, mtime, mtimeNs }: Setting): AttributeChange {
  // The host stamps a truncated file itself, by its own clock.
  const isStampOfTruncate = valid & SET.SIZE && valid & SET.MTIME_NOW;
  return {
    mode: valid & SET.MODE ? mode : undefined,
    atimeNs: valid & SET.ATIME ? toNs(atime, atimeNs) : undefined,
    mtimeNs: valid & SET.MTIME && !isStampOfTruncate ? toNs(mtime, mtimeNs) : undefined,
  };
}

const BOTH_NOW = SET.ATIME_NOW | SET.MTIME_NOW;

/** What only a mount with `metadata` takes. */
function keptChangeIn({ valid, uid, gid }: Setting): AttributeChange {
  const owner = { uid: valid & SET.UID ? uid : undefined, gid: valid & SET.GID ? gid : undefined };
  return { owner: valid & (SET.UID | SET.GID) ? owner : undefined, isTouch: (valid & BOTH_NOW) === BOTH_NOW };
}

export function attributeOperations(context: Context): Handlers {
  const { mount, callers, nodes, files, readers, kernelSize } = context;

  /**
   * The kernel does not say that `fchmod` or `futimens` came by a descriptor. A thread that has made a file, and still
   * has it open, means that file, and the open handle spares three calls of four. Not on Windows, where a time that is
   * set through a handle stays as it is whatever is written afterwards.
   */
  function fileBeingMade({ ino, caller }: Request): OpenFile | undefined {
    if (mount.hostKind === 'windows' || nodes.standIns.namedBy.get(ino) !== caller.thread) return undefined;
    const description = files.anyOf(ino);
    return description?.hasMadeFile && mount.placeOf(ino) ? description.file : undefined;
  }

  /** As on the kernel's vboxsf, a change that nothing can keep succeeds idly: an owner, or a real link's times. */
  async function apply(request: Request, ino: number, setting: Setting): Promise<void> {
    const { valid, handle, sizeBytes } = setting;
    const fs = callers.fs(request);
    if (valid & SET.SIZE) {
      await (valid & SET.HANDLE ? files.get(handle).file.truncate(sizeBytes) : fs.truncate({ ino }, sizeBytes));
      kernelSize.set(request.ino, sizeBytes);
    }
    const change = changeIn(setting);
    const stat = mount.recall(ino)?.stat;
    const isRealLink = stat?.type === 'symlink' && !stat.isStoredLink;
    const isIdle = isRealLink || Object.values(change).every((value) => value === undefined);
    if (mount.options.metadata) {
      const kept = keptChangeIn(setting);
      if (!isIdle || kept.owner) await fs.setattr({ ino }, isRealLink ? kept : { ...change, ...kept });
      // The kernel's way to have set-id bits cleared, before a write or for a `chown` that names nobody.
      else if ((valid & ~SET.HANDLE) === 0) await fs.setattr({ ino }, { owner: {} }).catch(ignoring('EPERM'));
      return;
    }
    if (isIdle) return;
    // What a user makes belongs to the mapped owner at once, but `cp -p` and `tar` have yet to set its mode and times.
    const isMaker = nodes.known.get(request.ino)?.madeBy === request.caller.uid;
    const file = isMaker && fileBeingMade(request);
    await (file ? file.setattr(change) : (isMaker ? callers.privileged() : fs).setattr({ ino }, change));
  }

  return {
    async GETATTR(request) {
      const { ino } = request;
      const isForRead = request.take(GETATTR_IN).flags & GETATTR_BY_HANDLE;
      // The host sets the mtime, so a program that notes it (git, make, tar) needs the data to be there.
      // A failure waits for the writer's next call.
      const file = isForRead ? undefined : files.anyOf(ino)?.file;
      if (file?.dirtyBytes) await file.writeBack().catch(() => undefined);
      const isSecondHalf = nodes.noteUse(request) && !isForRead && mount.options.inodeTtlMs === 0;
      const grace = isForRead ? undefined : readers.graceFor(request);
      const fs = callers.fs(request, isSecondHalf ? ONE_CALL_MS : grace?.maxAgeMs);
      await onShownInode(context, request, async (shown) => {
        const { type, sizeBytes, guestOnly } = await fs.lstat({ ino: shown });
        // Windows gives a link no size. The engine tells it once it has read the link.
        if (type === 'symlink' && sizeBytes === 0) await fs.readlink({ ino: shown }).catch(() => undefined);
        // The window may have a removed file open, which must not keep its name alive here.
        // The kernel opens a pipe without telling us, and keeps no name of one.
        if (!files.anyOf(ino) && !guestOnly) checkNamed(context, request);
      });
      return [nodes.attributes(ino, grace?.graceMs)];
    },

    async SETATTR(request) {
      const setting = request.take(SETATTR_IN);
      await onShownInode(context, request, (ino) => apply(request, ino, setting));
      return [nodes.attributes(request.ino)];
    },

    async ACCESS(request) {
      const { wanted } = request.take(ACCESS_IN);
      await onShownInode(
        context,
        request,
        (ino) => callers.fs(request).access({ ino }, wanted),
        (ino) => callers.trusting(request).access({ ino }, wanted),
      );
      const isProgram = wanted & constants.X_OK && mount.recall(request.ino)?.stat.type === 'file';
      if (isProgram && !mount.options.exec) throw failure('EACCES');
      return [];
    },

    // The kernel asks for a file's capabilities before each first write and each `chown`, until it is told to stop. Then
    // it reports "no ACL" by itself, and `ls -l` asks that of every file. With no ttl, each such path would cost calls.
    GETXATTR(request) {
      request.take(GETXATTR_IN);
      if (mount.options.dcacheTtlMs > 0 && request.takeName() === 'security.capability') return NEVER_AGAIN;
      throw failure('ENOTSUP');
    },

    async STATFS(request) {
      const { totalBytes, availableBytes, blockBytes, maxNameBytes } = await callers.fs(request).statfs();
      const [blocks, freeBlocks] = [Math.floor(totalBytes / blockBytes), Math.floor(availableBytes / blockBytes)];
      const sizes = { blockBytes, fragmentBytes: blockBytes, maxNameBytes };
      return [STATFS_OUT.encode({ blocks, freeBlocks, availableBlocks: freeBlocks, ...sizes })];
    },
  };
}
