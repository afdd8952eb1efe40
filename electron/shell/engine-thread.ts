import { Worker } from 'node:worker_threads';
import { FsError, stated } from '../base/errors';
import type { Explanation } from '../base/explain';
import { Connection } from '../ipc/contract/core/client';
import type { Reply, Request } from '../ipc/contract/core/wire';
import { explainWhole } from '../ipc/server';
import type { FromWorker, WorkerSetup, ToWorker } from '../ipc/worker-messages';

function death(status: number, error: Error | undefined): FsError {
  const reason = stated(
    `Gangway's file engine has stopped (${error?.message ?? `status ${status}`}).`,
    'Start Gangway again: it offers unfinished transfers and unsaved text. Please report it.',
  );
  return Object.assign(new FsError('EIO', { operation: 'keep the engine running', reason }), { cause: error });
}

/** The worker thread on which everything below the shell runs. */
export class EngineThread {
  /** For the shell's own requests. */
  readonly connection = new Connection((request) => this.#post({ type: 'request', from: 'shell', request }));
  readonly #worker: Worker;
  #isClosed = false;
  #onClosed: ((failures: Explanation[]) => void) | undefined;

  constructor(
    script: string,
    setup: WorkerSetup,
    { replyToPage, onDeath }: { replyToPage: (reply: Reply) => void; onDeath: (error: FsError) => void },
  ) {
    this.#worker = new Worker(script, { workerData: setup });
    this.#worker.on('message', (message: FromWorker) => {
      this.#isClosed ||= message.type === 'closed';
      if (message.type === 'closed') this.#onClosed?.(message.failures);
      else if (message.to === 'page') replyToPage(message.reply);
      else this.connection.receive(message.reply);
    });
    // Every death ends in `exit`, and only some have an `error` before it.
    let lastError: Error | undefined;
    this.#worker.on('error', (error) => (lastError = error));
    this.#worker.on('exit', (status) => {
      if (!this.#isClosed) onDeath(death(status, lastError));
    });
  }

  forwardFromPage(request: Request): void {
    this.#post({ type: 'request', from: 'page', request });
  }

  pageGone(): void {
    this.#post({ type: 'page-gone' });
  }

  notify(error: unknown): void {
    this.#post({ type: 'notice', notice: explainWhole(error) });
  }

  /** Stops the work and flushes. Gives what could not be finished. */
  close(): Promise<Explanation[]> {
    return new Promise((resolve) => {
      this.#onClosed = resolve;
      this.#post({ type: 'close' });
    });
  }

  #post(message: ToWorker): void {
    this.#worker.postMessage(message);
  }
}
