// Requests in flight. Each gets exactly one answer, whatever its handler does.
import { constants } from 'node:os';
import { ERRNO } from '../base/errno';
import { systemClock } from '../base/clock';
import { FsError, toFsError, type Errno } from '../base/errors';
import { renewedIfEmpty } from '../base/renewed';
import type { Device } from './device';
import { isDying, isOwnThread } from './processes';
import { INTERRUPT_IN, type Operation } from './protocol';
import { NEVER_AGAIN, type Handlers, type Reply, type Request } from './request';

/**
 * The kernel reports every signal, also those that a program expects never to notice in a call on a file.
 * So a request is given up only once it has been in flight for this long.
 */
const PATIENCE_MS = 1000;
/** A thread of our own may be waiting in the very pool that the answer needs. */
const OWN_THREAD_PATIENCE_MS = 3000;

/** A program at work makes its next request sooner than this. */
export const QUIET_MS = 20;

const UNANSWERED = new Set<Operation | undefined>(['FORGET', 'BATCH_FORGET', 'INTERRUPT']);
/** These change nothing, so EINTR is the truth. Any other is given up only for a caller that is being killed. */
const REPEATABLE = new Set<Operation | undefined>([
  'LOOKUP',
  'GETATTR',
  'READLINK',
  'ACCESS',
  'STATFS',
  'READ',
  'OPENDIR',
  'READDIRPLUS',
]);

/** To the kernel ENOSYS means "never ask again", and to everyone ENOTCONN means that this server has died. */
const errnoOf = (code: Errno): number =>
  ERRNO[code === 'ENOTCONN' ? 'EHOSTDOWN' : code === 'ENOSYS' ? 'ENOTSUP' : code];

interface Pending {
  request: Request;
  sinceMs: number;
  interrupted: boolean;
}

export class Dispatcher {
  readonly #device: Device;
  readonly #handlers: Handlers;
  readonly #onProblem: (problem: FsError) => void;
  #pending = new Set<Pending>();
  /** By inode, for the last few moments. */
  readonly #answeredAtMs = new Map<number, number>();
  #isWatching = false;
  #refusesAll = false;

  constructor(device: Device, handlers: Handlers, onProblem: (problem: FsError) => void) {
    this.#device = device;
    this.#handlers = handlers;
    this.#onProblem = onProblem;
  }

  /** Never rejects. */
  async dispatch(request: Request): Promise<void> {
    const { operation } = request;
    const handler = operation && this.#handlers[operation];
    const pending = { request, sinceMs: systemClock.nowMs(), interrupted: false };
    if (!UNANSWERED.has(operation)) this.#admit(pending);
    let isTaken = false;
    try {
      if (operation === 'INTERRUPT') this.#interrupt(request.take(INTERRUPT_IN).unique);
      else if (this.#refusesAll) this.#answer(pending, constants.errno.ENOTCONN);
      else if (!handler) this.#answer(pending, constants.errno.ENOSYS);
      else {
        const handled = handler(request);
        const reply = handled instanceof Promise ? await handled : handled;
        isTaken = this.#answer(pending, reply === NEVER_AGAIN ? constants.errno.ENOSYS : 0, reply);
      }
    } catch (error) {
      const problem = toFsError(error, { operation: `answer the kernel's ${String(operation)}` });
      this.#answer(pending, errnoOf(problem.code));
      if (!(error instanceof FsError)) this.#onProblem(problem);
    }
    request.afterAnswer?.();
    if (!isTaken) for (const undo of request.undo) undo();
  }

  /** Whether no request on an inode is in flight, or was a moment ago. */
  isQuiet(ino: number): boolean {
    if (systemClock.nowMs() - (this.#answeredAtMs.get(ino) ?? -Infinity) < QUIET_MS) return false;
    return ![...this.#pending].some(({ request }) => request.ino === ino);
  }

  /** Fails what is in flight and all that follows, so that the kernel holds no lock on our account. */
  refuseAll(): void {
    this.#refusesAll = true;
    for (const pending of this.#pending) this.#answer(pending, constants.errno.ENOTCONN);
  }

  #admit(pending: Pending): void {
    this.#pending.add(pending);
    this.#watch();
  }

  #interrupt(unique: bigint): void {
    for (const pending of this.#pending) if (pending.request.unique === unique) pending.interrupted = true;
  }

  /** Says whether the kernel got this answer. */
  #answer(pending: Pending, errno: number, reply: Reply = []): boolean {
    if (!this.#pending.delete(pending)) return false;
    this.#pending = renewedIfEmpty(this.#pending);
    const { unique, ino } = pending.request;
    const isTaken = this.#device.reply(unique, errno, reply);
    // An answer that the kernel finds fault with may leave the caller waiting.
    if (!isTaken) this.#device.reply(unique, constants.errno.EIO, []);
    this.#answeredAtMs.set(ino, systemClock.nowMs());
    return isTaken;
  }

  #watch(): void {
    if (this.#isWatching || this.#pending.size === 0) return;
    this.#isWatching = true;
    systemClock.after(PATIENCE_MS / 2, () => {
      this.#isWatching = false;
      this.#answeredAtMs.clear();
      for (const pending of this.#pending) this.#giveUpIfOverdue(pending);
      this.#watch();
    });
  }

  #giveUpIfOverdue(pending: Pending): void {
    const { request, sinceMs, interrupted } = pending;
    const { operation, caller } = request;
    const waitedMs = systemClock.nowMs() - sinceMs;
    if (interrupted && waitedMs > PATIENCE_MS && (REPEATABLE.has(operation) || isDying(caller.thread)))
      this.#answer(pending, constants.errno.EINTR);
    else if (waitedMs > OWN_THREAD_PATIENCE_MS && isOwnThread(caller.thread))
      this.#answer(pending, constants.errno.EDEADLK);
  }
}
