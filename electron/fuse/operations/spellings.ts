// What a disk that ignores case asks of the other operations. stand-ins.ts says how the kernel sees its names.
//
// After `mv CONF conf.bak` the kernel still has `conf`, and it leads to the backup. It cannot be told before the rename
// is answered, since that holds the folder's lock. So a thread that reaches the inode, or anything below it, is sent
// back once to look again, as soon as the kernel has been told.
import { readFile, readlink } from 'node:fs/promises';
import { posix } from 'node:path';
import { systemClock } from '../../base/clock';
import { isSameName } from '../../base/identity';
import { failure } from '../../vboxsf/names';
import { ATTRIBUTES_OUT, type Operation } from '../protocol';
import type { Handler, Handlers, Request } from '../request';
import { principalOf, type Spelling } from '../stand-ins';
import type { Context } from './context';

/** A request may hold the very lock that the notice is waiting for. */
const NOTICE_PATIENCE_MS = 1000;
/** A walk that began before the notice has reached us by then. */
const STRAGGLER_MS = 2000;

/** After ESTALE from these, the kernel walks the path again. It does not after the LOOKUP of a name to be made. */
const BY_PATH = new Set<Operation | undefined>([
  'GETATTR',
  'SETATTR',
  'ACCESS',
  'READLINK',
  'OPEN',
  'OPENDIR',
  'CREATE',
  'MKNOD',
  'MKDIR',
  'SYMLINK',
  'UNLINK',
  'RMDIR',
  'RENAME',
  'RENAME2',
]);

/** An inode that the kernel knew by a name which is gone. */
interface Outdated {
  told: Promise<unknown>;
  isTold: boolean;
  sentBack: Set<number>;
}

export class Spellings {
  readonly #context: Context;
  readonly #outdated = new Map<number, Outdated>();

  constructor(context: Context) {
    this.#context = context;
  }

  around(handlers: Handlers): Handlers {
    const guarded =
      (handler: Handler): Handler =>
      (request) =>
        this.#context.nodes.standIns.areInUse || this.#outdated.size > 0
          ? this.#handle(request, handler)
          : handler(request);
    return Object.fromEntries(Object.entries(handlers).map(([name, handler]) => [name, guarded(handler)]));
  }

  /** Runs a change that takes names away, and has the kernel drop the other spellings that it knows them by. */
  async removing(
    request: Request,
    { moved, destroyed }: { moved?: Spelling; destroyed: Spelling },
    change: () => Promise<void>,
  ): Promise<void> {
    const spellings = moved ? [moved, destroyed] : [destroyed];
    const { nodes, callers } = this.#context;
    const rivals = new Map<number, Spelling>();
    for (const spelling of nodes.standIns.areInUse ? spellings : []) {
      const where = { ino: principalOf(spelling.parentNode), path: spelling.name };
      const found = await callers
        .privileged(Infinity)
        .lstat(where)
        .catch(() => undefined);
      if (found && spelling === destroyed) await this.#refuseTwinOfMv(request, found.ino);
      const rival = found && nodes.standIns.rivalOf(found.ino, spelling);
      if (rival) rivals.set(found.ino, rival);
    }
    await change();
    for (const [ino, rival] of rivals) this.#outdate(ino, rival);
  }

  /** Whether the kernel knows the inode by another spelling too. */
  hasSeveral(request: Request, ino: number, name: string): boolean {
    const { standIns } = this.#context.nodes;
    return standIns.hasAny(ino) || standIns.rivalOf(ino, { parentNode: request.node, name }) !== undefined;
  }

  /**
   * `mv a A` refuses if the two are one file, and moves a folder into itself; yet `cp a A` must see that they are.
   * Their lookups look alike, so only the command line can tell that the new name is to count as free.
   * Git must not be told so: after moving a folder it empties what has the old name, which is the folder itself.
   */
  async isTargetOfMv(request: Request, ino: number, name: string): Promise<boolean> {
    const { callers } = this.#context;
    if (!this.hasSeveral(request, ino, name)) return false;
    const [from, to] = (await this.#operandsOfMv(request))?.slice(-2).map((path) => posix.parse(path)) ?? [];
    if (!from || to?.base !== name || from.dir !== to.dir) return false;
    if (from.base === name || !isSameName(from.base, name, 'any-host')) return false;
    const source = callers.privileged().lstat({ ino: request.ino, path: from.base });
    return (await source.catch(() => undefined))?.ino === ino;
  }

  /** `mv x X folder/` would replace the first by the second, and then remove both sources. */
  async #refuseTwinOfMv(request: Request, ino: number): Promise<void> {
    const { standIns } = this.#context.nodes;
    const isItsOwn = standIns.hasAny(ino) && standIns.namedBy.get(ino) === request.caller.thread;
    if (isItsOwn && (await this.#operandsOfMv(request))) throw failure('EEXIST');
  }

  /** As absolute paths. Undefined if the caller is another program. */
  async #operandsOfMv({ caller }: Request): Promise<string[] | undefined> {
    const commandLine = await readFile(`/proc/${caller.thread}/cmdline`).catch(() => Buffer.alloc(0));
    const [program = '', ...words] = this.#context.mount.names.decode(commandLine)?.split('\0').slice(0, -1) ?? [];
    if (posix.basename(program) !== 'mv') return undefined;
    const workingFolder = await readlink(`/proc/${caller.thread}/cwd`).catch(() => '/');
    return words.filter((word) => !word.startsWith('-')).map((word) => posix.resolve(workingFolder, word));
  }

  #outdate(ino: number, { parentNode, name }: Spelling): void {
    const { notices } = this.#context;
    notices.attributesNow(ino);
    const delivered = new Promise(setImmediate).then(() => notices.expireAtOnce(parentNode, name));
    const told = Promise.race([delivered, systemClock.sleep(NOTICE_PATIENCE_MS)]);
    const outdated = { told, isTold: false, sentBack: new Set<number>() };
    this.#outdated.set(ino, outdated);
    void delivered.then(() => {
      outdated.isTold = true;
      systemClock.after(STRAGGLER_MS, () => this.#outdated.get(ino) === outdated && this.#outdated.delete(ino));
    });
  }

  async #handle(request: Request, handler: Handler) {
    const { nodes, notices } = this.#context;
    const { operation, ino, caller } = request;
    const isStandIn = request.node !== ino;
    if (BY_PATH.has(operation)) nodes.standIns.opening.delete(caller.thread);
    if ((isStandIn && operation === 'OPEN') || this.#mayHaveComeByOldName(request)) await this.#sendBack(request);
    if (!isStandIn || (operation !== 'GETATTR' && operation !== 'SETATTR')) return handler(request);

    const [reply = Buffer.alloc(0)] = await handler(request);
    // The inode's own node has been told nothing, whatever the handler has noted.
    notices.attributesNow(ino);
    if (operation === 'SETATTR') void notices.inode(ino, 'data');
    return [ATTRIBUTES_OUT.encode({ attributes: ATTRIBUTES_OUT.read(reply).attributes })];
  }

  #mayHaveComeByOldName({ operation, node, ino, caller }: Request): boolean {
    const { mount, nodes, files } = this.#context;
    if (!BY_PATH.has(operation) || node !== ino || this.#outdated.size === 0) return false;
    // These may have come by a descriptor, and then the program would see the ESTALE.
    const isOnAttributes = operation === 'GETATTR' || operation === 'SETATTR';
    if (isOnAttributes && (files.anyOf(ino) || nodes.known.get(ino)?.listings)) return false;
    for (let at: number | undefined = ino; at !== undefined; at = mount.placeOf(at)?.parentIno) {
      const outdated = this.#outdated.get(at);
      if (outdated && !outdated.sentBack.has(caller.thread) && !(isOnAttributes && outdated.isTold)) return true;
    }
    return false;
  }

  /** The kernel tries again only once, so the thread must find nothing more in its way. */
  async #sendBack({ operation, caller }: Request): Promise<never> {
    for (const outdated of [...this.#outdated.values()]) {
      await outdated.told;
      if (outdated.isTold) outdated.sentBack.add(caller.thread);
    }
    if (operation === 'OPEN') this.#context.nodes.standIns.opening.add(caller.thread);
    throw failure('ESTALE');
  }
}
