// Finding, making, moving and removing names.
import { constants } from 'node:fs';
import { hasCode } from '../../base/errors';
import { allows } from '../../vboxsf/attributes';
import { failure } from '../../vboxsf/names';
import type { Stat } from '../../vboxsf/types';
import { nameBehind } from '../junction-links';
import {
  BATCH_FORGET_IN,
  ENTRY_OUT,
  FORGET_IN,
  FORGET_ONE,
  MKDIR_IN,
  MKNOD_IN,
  RENAME2_IN,
  RENAME_IN,
} from '../protocol';
import type { Handlers, Reply, Request } from '../request';
import { principalOf } from '../stand-ins';
import { checkNamed, orLookAgain, type Context } from './context';
import { enterDouble, findEntry, forgetDoubles, refuseAlias } from './junctions';
import type { Spellings } from './spellings';

const { O_CREAT, O_EXCL, O_WRONLY, R_OK, S_IFMT, S_IFREG, W_OK } = constants;

/** Node 0, valid for no time. The kernel may not cache an absent name: only the engine knows which spellings are one. */
const ABSENT: Reply = [ENTRY_OUT.encode({})];

/** Git examines arguments such as `HEAD:a.c`, and gives up at any error but ENOENT. */
function absentIfImpossible(error: unknown): never {
  throw hasCode(error, 'EINVAL') && error.reason?.kind === 'refused-character' ? failure('ENOENT') : error;
}

/** To `mv`, EINVAL means that a folder would go into itself. */
function blameName(error: unknown): never {
  const kind = hasCode(error, 'EINVAL') && error.reason?.kind;
  throw kind === 'refused-character' || kind === 'stated' ? failure('EILSEQ') : error;
}

/** `guardsPipes` is for a mount that other users reach, and whose modes the kernel does not check. */
export function nameOperations(context: Context, spellings: Spellings, guardsPipes: boolean): Handlers {
  const { mount, callers, nodes, readers } = context;

  const entry = (request: Request, { ino }: Pick<Stat, 'ino'>, name: string, graceMs?: number): Reply => [
    ENTRY_OUT.encode(nodes.enter(request, ino, name, graceMs)),
  ];

  /** On a read-only mount, the lookup is the only check on opening a pipe, so it needs the right to use both ends. */
  function checkPipe(request: Request, stat: Stat): void {
    const credentials = callers.credentialsOf(request);
    if (credentials.uid !== stat.uid && !allows(stat, credentials, R_OK | W_OK)) throw failure('EACCES');
  }

  async function rename(request: Request, newParent: number, flags: number): Promise<Reply> {
    const [from, to] = [request.takePlace(), request.takePlace(principalOf(newParent))];
    const [source, target] = [
      { parentNode: request.node, name: from.path },
      { parentNode: newParent, name: to.path },
    ];
    await spellings.removing(request, { moved: source, destroyed: target }, () =>
      callers.trusting(request).rename(from, to, flags).catch(blameName),
    );
    nodes.renamed(from, to);
    for (const place of [from, to]) forgetDoubles(context, place);
    const moved = await callers
      .privileged(Infinity)
      .lstat(to)
      .catch(() => undefined);
    if (moved) nodes.noteMove(moved.ino);
    if (moved && nodes.known.has(moved.ino)) {
      nodes.standIns.moved(moved.ino, target);
      nodes.standIns.namedBy.set(moved.ino, request.caller.thread);
    }
    return [];
  }

  async function remove(request: Request, call: 'unlink' | 'rmdir'): Promise<Reply> {
    const place = request.takePlace();
    const spelling = { parentNode: request.node, name: place.path };
    await spellings.removing(request, { destroyed: spelling }, () => callers.trusting(request)[call](place));
    forgetDoubles(context, place);
    return [];
  }

  async function lookUp(request: Request, place: { ino: number; path: string }): Promise<Reply> {
    const grace = readers.graceFor(request);
    const found = await findEntry(callers.fs(request, grace?.maxAgeMs), place).catch(absentIfImpossible);
    if (guardsPipes && mount.readOnly && found.guestOnly) checkPipe(request, found);
    if (await spellings.isTargetOfMv(request, found.ino, place.path)) throw failure('ENOENT');
    const at = { parentIno: place.ino, name: place.path };
    if (found.type === 'file' && nodes.doubles.isInDoubt(found.ino, at))
      return enterDouble(context, request, place.path);
    return entry(request, found, place.path, grace?.graceMs);
  }

  /** The common case, in which neither the host nor the caller need be asked anything. */
  function lookUpAtOnce(request: Request, name: string): Reply | undefined {
    const ino = mount.findCached(callers.credentialsOf(request), request.ino, name);
    if (ino === 'absent') return nameBehind(name) === undefined ? ABSENT : undefined;
    if (ino === undefined || spellings.hasSeveral(request, ino, name)) return undefined;
    if (nodes.doubles.isInDoubt(ino, { parentIno: request.ino, name })) return undefined;
    return entry(request, { ino }, name, readers.graceFor(request)?.graceMs);
  }

  return {
    LOOKUP(request) {
      const place = request.takePlace();
      return lookUpAtOnce(request, place.path) ?? lookUp(request, place);
    },

    FORGET(request) {
      nodes.forget(request.ino, request.take(FORGET_IN).count);
      return [];
    },

    BATCH_FORGET(request) {
      for (let left = request.take(BATCH_FORGET_IN).length; left > 0; left--) {
        const { node, count } = request.take(FORGET_ONE);
        nodes.forget(node, count);
      }
      return [];
    },

    async MKDIR(request) {
      const { mode } = request.take(MKDIR_IN);
      const place = request.takePlace();
      return entry(request, await callers.fs(request).mkdir(place, mode), place.path);
    },

    async MKNOD(request) {
      const { mode, rdev } = request.take(MKNOD_IN);
      const place = request.takePlace();
      const fs = callers.fs(request);
      if ((mode & S_IFMT) !== S_IFREG) return entry(request, await fs.mknod(place, mode, rdev), place.path);
      const file = await fs.open(place, O_WRONLY | O_CREAT | O_EXCL, mode);
      await file.close();
      return entry(request, file.opened, place.path);
    },

    async SYMLINK(request) {
      const place = request.takePlace();
      return entry(request, await callers.fs(request).symlink(refuseAlias(request.takeName()), place), place.path);
    },

    async READLINK(request) {
      checkNamed(context, request);
      const target = await orLookAgain(context, request, callers.fs(request).readlink({ ino: request.ino }));
      const bytes = mount.names.encode(target);
      if (!bytes) throw failure('EILSEQ');
      return [bytes];
    },

    LINK: (request) => callers.fs(request).link({ ino: request.ino }),

    UNLINK: (request) => remove(request, 'unlink'),

    RMDIR: (request) => remove(request, 'rmdir'),

    RENAME: (request) => rename(request, request.take(RENAME_IN).newParent, 0),

    RENAME2(request) {
      const { newParent, flags } = request.take(RENAME2_IN);
      return rename(request, newParent, flags);
    },
  };
}
