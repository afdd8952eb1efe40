// One system call of the replayer's, and the answers that make the kernel believe it has worked.
//
// Nothing here calls the host or waits. Other programs never see what is pretended: those names have no ttl, so the
// kernel asks again for each caller.
//
//   ghost       A node that stands for no inode, and lasts for one call.
//   dead node   The kernel's node of what the host has removed or replaced. Its watchers hear that it is deleted.
import { randomInt } from 'node:crypto';
import { constants } from 'node:fs';
import { failure } from '../../vboxsf/names';
import { ROOT_INO } from '../../vboxsf/tree/inode';
import { aliasOf } from '../junction-links';
import type { Entry } from '../nodes';
import type { Context } from '../operations/context';
import { ATTRIBUTES_OUT, ENTRY_OUT, OPEN_OUT, OPENED, STATFS_OUT } from '../protocol';
import type { Reply, Request } from '../request';
import type { Call, Order } from './order';

const { S_IFDIR, S_IFLNK, S_IFREG } = constants;

/** Above the engine's numbers, and below those of stand-ins. */
let lastGhost = 2 ** 39;
/** No open file has it. */
const NO_HANDLE = 0;

/** A call, with the inodes that it is about. `old` and `replaced` are what had the names. */
export type Replay =
  | { kind: 'write' | 'touch'; ino: number }
  | ({ folder: number | undefined; name: string; isStillTrue: () => boolean } & (
      | { kind: 'symlink' }
      | { kind: 'mkdir'; ino: number }
      | { kind: 'unlink' | 'rmdir'; old: number }
      | { kind: 'rename'; from: { name: string; old: number } | undefined; replaced: number | undefined }
    ));

/** What a name leads to. */
type Shown =
  | { is: 'live'; node: number; parent: number; name: string }
  | { is: 'dead'; node: number }
  | { is: 'ghost'; node: number; type: number }
  | { is: 'absent' };

/** At any other error the kernel drops the name that it asked about, and a program in that folder loses its path. */
export const harmlessRefusal = () => failure('ENOMEM');

const ghost = (type: number) => ({ is: 'ghost', node: ++lastGhost, type }) as const;

export class Pretence {
  /** Undefined if there is nothing to replay any more. */
  readonly order: Order | undefined;
  /** The kernel has been told that the call worked, and so has sent the event. */
  hasWorked = false;
  readonly #context: Context;
  readonly #replay: Replay;
  readonly #proof = randomInt(1, 2 ** 47);
  readonly #shown = new Map<string, Shown>();
  /** The names of the call that the kernel has yet to ask us about. It might act on what it has cached for them. */
  readonly #unasked = new Set<string>();
  /** The node that the replayer must have reached. */
  #held = 0;

  constructor(context: Context, point: string, replay: Replay) {
    this.#context = context;
    this.#replay = replay;
    const path = 'folder' in replay ? this.#pathToFolder(replay.folder) : this.#pathTo(replay.ino);
    if (path === undefined || ('folder' in replay && !replay.isStillTrue())) return;
    const call = this.#prepare(replay);
    this.order = { path: Buffer.from(point).toString('latin1') + path, proof: this.#proof, call };
  }

  answer(request: Request): Reply {
    switch (request.operation) {
      case 'LOOKUP':
        return [ENTRY_OUT.encode(this.#lookUp(request))];
      case 'STATFS':
        this.#checkHeld(request);
        return [STATFS_OUT.encode({ files: this.#proof })];
      case 'GETATTR':
        return [this.#attributes(request)];
      case 'OPEN':
        this.#checkHeld(request);
        return [OPEN_OUT.encode({ handle: NO_HANDLE, flags: OPENED.KEEP_CACHE | OPENED.NO_FLUSH })];
      case 'FLUSH':
        return [];
      case 'SETATTR':
      case 'SYMLINK':
      case 'MKDIR':
      case 'UNLINK':
      case 'RMDIR':
      case 'RENAME':
        return this.#succeed(request);
      // The kernel took a link for what is no longer one, and must not follow it.
      case 'READLINK':
        throw failure('ESTALE');
      default:
        throw failure('ENOTSUP');
    }
  }

  #succeed(request: Request): Reply {
    const replay = this.#replay;
    // After ESTALE the kernel asks about the names, and comes again.
    if (this.#unasked.size > 0) throw failure('ESTALE');
    if (replay.kind !== 'rename') this.#checkHeld(request);
    const reply = 'folder' in replay ? this.#made(request, replay) : [this.#context.nodes.attributes(replay.ino)];
    this.hasWorked = true;
    return reply;
  }

  #made(request: Request, replay: Replay): Reply {
    if (replay.kind === 'symlink') return [ENTRY_OUT.encode(this.#entry(request, ghost(S_IFLNK), ''))];
    if (replay.kind !== 'mkdir') return [];
    // With its true node, a program that is in the folder already keeps its path.
    const live = { is: 'live', node: replay.ino, parent: this.#held, name: replay.name } as const;
    const isTrue = this.#isInPlace(live) && !this.#context.mount.recall(live.node)?.junction;
    return [ENTRY_OUT.encode(this.#entry(request, isTrue ? live : ghost(S_IFDIR), replay.name))];
  }

  #lookUp(request: Request): Entry {
    const name = request.takeName();
    const key = `${request.node}/${name}`;
    const shown = this.#shown.get(key);
    const isOvertaken = 'folder' in this.#replay && !this.#replay.isStillTrue();
    if (shown && !isOvertaken && (shown.is !== 'live' || this.#isInPlace(shown))) {
      this.#unasked.delete(key);
      return this.#entry(request, shown, name);
    }
    // Below a dead folder, the kernel should look again.
    throw this.#isDead(request.ino) ? failure('ESTALE') : harmlessRefusal();
  }

  #entry(request: Request, shown: Shown, name: string): Entry {
    const { nodes } = this.#context;
    if (shown.is === 'absent') throw failure('ENOENT');
    if (shown.is === 'ghost') return { node: shown.node, attributes: ghostAttributes(request, shown) };
    const known = nodes.known.get(shown.node);
    const madeBy = known?.madeBy;
    const entry = nodes.enter(request, shown.node, name);
    const entered = nodes.known.get(shown.node);
    if (entered) entered.madeBy = madeBy;
    // With no link left, the kernel would end its watches before their last events.
    return shown.is === 'live' ? entry : { node: entry.node, attributes: { ...entry.attributes, nlink: 1 } };
  }

  /** The kernel asks for these where it checks modes itself. */
  #attributes(request: Request): Buffer {
    const shown = [...this.#shown.values()].find((one) => one.is !== 'absent' && one.node === request.node);
    if (shown?.is === 'ghost') return ATTRIBUTES_OUT.encode({ attributes: ghostAttributes(request, shown) });
    if (!shown && request.node !== ROOT_INO) throw failure('ESTALE');
    const reply = this.#context.nodes.attributes(request.ino);
    if (shown?.is !== 'dead') return reply;
    return ATTRIBUTES_OUT.encode({ attributes: { ...ATTRIBUTES_OUT.read(reply).attributes, nlink: 1 } });
  }

  #checkHeld({ node }: Request): void {
    if (node !== this.#held) throw failure('ESTALE');
  }

  #prepare(replay: Replay): Call {
    const pretend = (name: string, shown: Shown, folder = this.#held) => {
      this.#shown.set(`${folder}/${name}`, shown);
      this.#unasked.add(`${folder}/${name}`);
      return this.#spell(name);
    };
    switch (replay.kind) {
      case 'write':
      case 'touch':
        return { kind: replay.kind };
      case 'symlink':
      case 'mkdir':
        return { kind: replay.kind, name: pretend(replay.name, { is: 'absent' }) };
      case 'unlink':
        return { kind: 'unlink', name: pretend(replay.name, this.#deadOrGhost(replay.old, S_IFREG)) };
      case 'rmdir':
        return { kind: 'rmdir', name: pretend(replay.name, this.#deadOrGhost(replay.old, S_IFDIR)) };
      case 'rename': {
        const { from, replaced } = replay;
        const name = pretend(replay.name, this.#deadOrGhost(replaced, S_IFREG));
        if (from) return { kind: 'rename', from: pretend(from.name, this.#deadOrGhost(from.old, S_IFREG)), name };
        // Out of a folder that nobody watches, so that no made-up name is told.
        const folder = ghost(S_IFDIR);
        const path = [pretend(this.#secretName, folder), pretend(this.#secretName, ghost(S_IFREG), folder.node)];
        return { kind: 'rename', from: path.join('/'), name };
      }
    }
  }

  /** A live node must never be removed: the kernel would end its watches, and refuse all further use of a folder. */
  #deadOrGhost(ino: number | undefined, type: number): Shown & { node: number } {
    const { mount, nodes } = this.#context;
    const node = ino === undefined ? undefined : nodes.known.get(ino);
    if (ino === undefined || !node || node.successor !== undefined || !this.#isDead(ino)) return ghost(type);
    const isFolder = mount.recall(ino)?.stat.type === 'directory';
    return isFolder === (type === S_IFDIR) ? { is: 'dead', node: ino } : ghost(type);
  }

  /** A folder that is gone is reached by a name of its own, since its old one may belong to another by now. */
  #pathToFolder(ino: number | undefined): string | undefined {
    if (ino !== undefined && !this.#isDead(ino)) return this.#pathTo(ino);
    const folder = this.#deadOrGhost(ino, S_IFDIR);
    this.#shown.set(`${ROOT_INO}/${this.#secretName}`, folder);
    this.#held = folder.node;
    return `/${this.#secretName}`;
  }

  #pathTo(ino: number): string | undefined {
    let path = '';
    for (let node = (this.#held = ino); node !== ROOT_INO;) {
      const { place, junction } = this.#context.mount.recall(node) ?? {};
      if (!place) return undefined;
      const listed = { parentNode: place.parentIno, name: junction ? aliasOf(place.name) : place.name };
      // Where the host ignores case, only one spelling leads to the node itself.
      const { name } = this.#context.nodes.standIns.rivalOf(node, listed) ?? listed;
      this.#shown.set(`${place.parentIno}/${name}`, { is: 'live', node, parent: place.parentIno, name: place.name });
      path = `/${this.#spell(name)}${path}`;
      node = place.parentIno;
    }
    return path;
  }

  #isInPlace({ node, parent, name }: Shown & { is: 'live' }): boolean {
    const place = this.#context.mount.recall(node)?.place;
    return place?.parentIno === parent && place.name === name;
  }

  #isDead(ino: number): boolean {
    return ino !== ROOT_INO && !this.#context.mount.recall(ino)?.place;
  }

  get #secretName(): string {
    return `.gangway-replay-${this.#proof}`;
  }

  /** The engine lists only names that it can spell. */
  #spell(name: string): string {
    return this.#context.mount.names.encode(name)?.toString('latin1') ?? '';
  }
}

function ghostAttributes({ caller: { uid, gid } }: Request, { node, type }: Shown & { is: 'ghost' }) {
  return { ino: node, mode: type | 0o777, nlink: 1, uid, gid };
}
