import { Worker } from 'node:worker_threads';
import type { Explanation } from '../base/explain';
import { Connection } from '../ipc/contract/core/client';
import type { Reply, Request } from '../ipc/contract/core/wire';
import { explainWhole } from '../ipc/server';
import type { FromWorker, WorkerSetup, ToWorker } from '../ipc/worker-messages';

/** The worker thread on which everything below the shell runs. */
export class EngineThread {
  /** For the shell's own requests. */
  readonly connection = new Connection((request) => this.post({ type: 'request', from: 'shell', request }));
  private readonly worker: Worker;
  private onClosed: ((failures: Explanation[]) => void) | undefined;

  constructor(
    script: string,
    setup: WorkerSetup,
    { replyToPage, onDeath }: { replyToPage: (reply: Reply) => void; onDeath: (cause: Explanation) => void },
  ) {
    this.worker = new Worker(script, { workerData: setup });
    this.worker.on('message', (message: FromWorker) => {
      if (message.type === 'closed') this.onClosed?.(message.failures);
      else if (message.to === 'page') replyToPage(message.reply);
      else this.connection.receive(message.reply);
    });
    this.worker.on('error', (error) => onDeath(explainWhole(error)));
  }

  forwardFromPage(request: Request): void {
    this.post({ type: 'request', from: 'page', request });
  }

  pageGone(): void {
    this.post({ type: 'page-gone' });
  }

  notify(error: unknown): void {
    this.post({ type: 'notice', notice: explainWhole(error) });
  }

  /** Stops the work and flushes. Gives what could not be finished. */
  close(): Promise<Explanation[]> {
    return new Promise((resolve) => {
      this.onClosed = resolve;
      this.post({ type: 'close' });
    });
  }

  private post(message: ToWorker): void {
    this.worker.postMessage(message);
  }
}
