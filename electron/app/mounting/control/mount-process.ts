// The window's end of the connection to one process that serves mounts.
import type { Socket } from 'node:net';
import pkg from '../../../../package.json';
import { systemClock } from '../../../base/clock';
import { answerSchema, fromFailure, greetingSchema, PROTOCOL_VERSION, receive, send, stateSchema } from './protocol';
import type { Answer, Failure, Greeting, Request, State } from './protocol';

/** Longer than the process waits for a lost host. */
const PATIENCE_MS = 25_000;

export class MountProcess {
  /** Undefined until it has spoken. */
  greeting: Greeting | undefined;
  /** Stays undefined if it speaks another version. */
  state: State | undefined;
  /** Resolves once it has spoken, or gone. */
  readonly introduced: Promise<void>;
  readonly #socket: Socket;
  readonly #waiting = new Map<number, (answer: Answer) => void>();
  #lastId = 0;

  constructor(socket: Socket, { onChange, onEnd }: { onChange: () => void; onEnd: () => void }) {
    this.#socket = socket;
    this.introduced = new Promise((resolve) => {
      receive(socket, (message) => {
        const answer = answerSchema.safeParse(message).data;
        if (answer) return this.#waiting.get(answer.id)?.(answer);
        this.greeting = greetingSchema.safeParse(message).data ?? this.greeting;
        if (this.greeting?.version === PROTOCOL_VERSION) this.state = stateSchema.safeParse(message).data ?? this.state;
        resolve();
        onChange();
      });
      socket.on('close', () => {
        resolve();
        onEnd();
        for (const settle of this.#waiting.values()) settle({ failure: this.#silence('ECONNRESET') });
      });
    });
  }

  /** ECONNRESET if the process has ended. */
  async ask(request: Request, patienceMs = PATIENCE_MS): Promise<Answer> {
    const answer = this.state ? await this.#exchange(request, patienceMs) : { failure: this.#otherVersion() };
    if (answer.failure) throw fromFailure(this.#withAge(answer.failure));
    return answer;
  }

  hangUp(): void {
    this.#socket.destroy();
  }

  #exchange(request: Request, patienceMs: number): Promise<Answer> {
    if (this.#socket.destroyed) return Promise.resolve({ failure: this.#silence('ECONNRESET') });
    const id = ++this.#lastId;
    return new Promise((resolve) => {
      const settle = (answer: Answer) => {
        cancel();
        this.#waiting.delete(id);
        resolve(answer);
      };
      const cancel = systemClock.after(patienceMs, () => settle({ failure: this.#silence('ETIMEDOUT') }));
      this.#waiting.set(id, settle);
      send(this.#socket, { id, ...request });
    });
  }

  #silence(code: 'ECONNRESET' | 'ETIMEDOUT'): Failure {
    const process = `The process that serves it (${String(this.greeting?.pid)})`;
    const [cause, remedy] =
      code === 'ETIMEDOUT'
        ? [`${process} does not answer.`, 'Resume or end it.']
        : [`${process} has ended.`, 'Try again.'];
    return { code, operation: 'reach the mount', cause, remedy };
  }

  #otherVersion(): Failure {
    const cause = 'The process that serves mounts and this window do not understand each other.';
    return { code: 'EPROTO', operation: 'reach the mount', cause, remedy: '' };
  }

  /** An older release refuses the options and requests that it does not know. */
  #withAge(failure: Failure): Failure {
    const { greeting } = this;
    const isMisunderstood = ['EPROTO', 'EINVAL', 'ENOTSUP'].includes(failure.code);
    if (!greeting || !isMisunderstood || (this.state && greeting.release === pkg.version)) return failure;
    const advice = `Gangway ${greeting.release} still serves the mounts: log in again, or end process ${greeting.pid}.`;
    return { ...failure, remedy: `${failure.remedy} ${advice}`.trim() };
  }
}
