// The embedded host, behind a line on which each call is a step.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { FsError } from '../../../electron/base/errors';
import type { Parameter, Reply, Transport } from '../../../electron/hgcm/transport';
import { EmbeddedHost } from '../../../electron/host/embedded-host';
import { CREATE, FUNCTION, INFORMATION, RENAME } from '../../../electron/shfl/protocol';
import { STATUS } from '../../../electron/shfl/status';
import { CREATE_PARMS, STRING_HEAD } from '../../../electron/shfl/structures';
import type { Dice } from '../../soak/dice';
import { SHARES, type ShareName, type World } from '../world/world';
import type { Scheduler } from './scheduler';
import type { Fate, Step } from './step';

const ANSWER_TIMEOUT_MS = 60_000;

const EFFECTS: Record<string, Step['effect']> = {
  CREATE_LOOKUP: 'look',
  LIST: 'list',
  CLOSE: 'close',
  FLUSH: 'flush',
  SYMLINK: 'make',
  COPY_FILE: 'make',
  WRITE: 'write',
  SET_FILE_SIZE: 'write',
  COPY_FILE_PART: 'write',
  RENAME: 'rename',
  REMOVE: 'remove',
  CLOSE_AND_REMOVE: 'remove',
};
/** Which parameter holds the share of a call's second path. */
const SECOND_ROOT: Record<string, number> = { COPY_FILE: 2, COPY_FILE_PART: 3 };

function effectOf(name: string, parameters: Parameter[]): Step['effect'] {
  const third = parameters[2]?.value;
  if (name === 'INFORMATION' && (third as number) & INFORMATION.SET) return 'write';
  if (name === 'RENAME' && (parameters[3].value as number) & RENAME.REPLACE) return 'replace';
  if (name !== 'CREATE') return EFFECTS[name] ?? 'use';
  return CREATE_PARMS.read(third as Buffer).flags & CREATE.FAIL_IF_NEW ? 'open' : 'make';
}

const unanswered = (code: 'EINTR' | 'ETIMEDOUT') =>
  new FsError(code, { operation: 'reach', reason: { kind: 'outcome-unknown' } });
const disconnected = () => new FsError('ENOTCONN', { operation: 'reach', reason: { kind: 'connection-lost' } });

interface WaitingCall {
  send: () => Promise<Reply>;
  resolve: (reply: Reply) => void;
  reject: (error: unknown) => void;
}

export class HostLine {
  readonly host: EmbeddedHost;
  /** While true, no connection can be made. */
  isAway = false;
  /** Once set, calls in flight together are carried out in any order, and answered in any other. */
  disorder: Dice | undefined;
  readonly #scheduler: Scheduler;
  readonly #world: World;
  readonly #folderOfRoot = new Map<number, string>();
  #waiting: WaitingCall[] = [];
  #lateAnswers: (() => void)[] = [];
  #current: { step: Step; fate: Fate | undefined } | undefined;
  #drops = 0;

  constructor(world: World, scheduler: Scheduler) {
    this.#world = world;
    this.#scheduler = scheduler;
    const shares = Object.entries(SHARES).map(([name, path]) => ({
      name,
      directory: world.real(path),
      symlinks: true,
    }));
    this.host = new EmbeddedHost(shares, world.hostKind === 'linux' ? {} : { [world.hostKind]: true });
    this.host.failCall({ when: (call) => this.#mustFail(call), times: Infinity }, STATUS.DEV_IO_ERROR);
    this.host.failCall({ when: () => this.#current?.fate === 'no-room', times: Infinity }, STATUS.DISK_FULL);
  }

  /** The answers to the calls in flight are lost, whether or not they were carried out. */
  drop(): void {
    this.#drops++;
    this.host.dropConnections();
  }

  connect = async (): Promise<Transport> => {
    if (this.isAway || this.#scheduler.isDead) throw disconnected();
    const transport = this.host.attach();
    const inRoundTrip = (send: () => Promise<Reply>) =>
      new Promise<Reply>((resolve, reject) => {
        this.#waiting.push({ send, resolve, reject });
        this.#askForRoundTrip();
      });
    const status = async (send: () => Promise<number>) =>
      (await inRoundTrip(async () => ({ status: await send(), parameters: [] }))).status;
    return {
      close: () => transport.close(),
      disconnect: (clientId) => status(() => transport.disconnect(clientId)),
      connect: async (service) => {
        let connected!: Awaited<ReturnType<Transport['connect']>>;
        await status(async () => (connected = await transport.connect(service)).status);
        return connected;
      },
      call: (clientId, functionNumber, parameters) =>
        inRoundTrip(async () => {
          const reply = await transport.call(clientId, functionNumber, parameters);
          if (functionNumber === FUNCTION.MAP_FOLDER && reply.status >= 0) this.#noteRoot(parameters, reply);
          return reply;
        }),
    };
  };

  #noteRoot([name]: Parameter[], { parameters: [, root] }: Reply): void {
    const text = (name.value as Buffer).toString('latin1', STRING_HEAD.sizeBytes).replaceAll('\0', '');
    this.#folderOfRoot.set(root.value as number, SHARES[text as ShareName]);
  }

  #mustFail({ name, paths, parameters }: { name: string; paths: string[]; parameters: Parameter[] }): boolean {
    const inWorld = paths.map((path, index) => {
      const folder = this.#folderOfRoot.get(parameters[index === 1 ? (SECOND_ROOT[name] ?? 0) : 0].value as number);
      return this.#world.spelled(`${folder}/${path}`.replace(/\/$/, ''));
    });
    const drops = this.#drops;
    this.#current = this.#scheduler.begin({ side: 'host', name, effect: effectOf(name, parameters) }, () => inWorld);
    // A close that fails has closed all the same.
    return (this.#current.fate === 'fail' && name !== 'CLOSE') || drops !== this.#drops;
  }

  #askForRoundTrip(): void {
    if (this.#scheduler.roundTrips.length === 0) this.#scheduler.roundTrips.push(() => this.#roundTrip());
  }

  async #roundTrip(): Promise<void> {
    const [calls, answers] = [this.#waiting, this.#lateAnswers];
    [this.#waiting, this.#lateAnswers] = [[], []];
    for (const call of this.disorder?.shuffled(calls) ?? calls) answers.push(await this.#carryOut(call));
    if (!this.disorder) return answers.forEach((answer) => answer());
    for (const answer of this.disorder.shuffled(answers)) {
      if (this.disorder.below(4) === 0) this.#lateAnswers.push(answer);
      else answer();
      await nextTurn();
    }
    if (this.#lateAnswers.length > 0) this.#askForRoundTrip();
  }

  /** Gives the function that delivers the answer. */
  async #carryOut({ send, resolve, reject }: WaitingCall): Promise<() => void> {
    const drops = this.#drops;
    const deliver = await send().then(
      (reply) => () => resolve(reply),
      (error) => () => reject(error),
    );
    const { step, fate } = this.#current ?? {};
    this.#current = undefined;
    if (step) this.#scheduler.afterStep(step);
    if (fate === 'fail' && step?.name === 'CLOSE')
      return () => resolve({ status: STATUS.DEV_IO_ERROR, parameters: [] });
    if (fate === 'lose-answer') return () => reject(unanswered('EINTR'));
    if (fate === 'swallow-answer')
      return () => this.#scheduler.after(ANSWER_TIMEOUT_MS, () => reject(unanswered('ETIMEDOUT')));
    return () => (drops === this.#drops ? deliver() : reject(disconnected()));
  }
}
