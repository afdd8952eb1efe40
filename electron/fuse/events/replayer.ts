// Starts the replayer (replayer-main.ts) and gives it orders, one at a time.
//
// It is a process, because a thread that waits for its own process's answer outlives kill -9 and leaves the mount
// hanging. It ends by itself when its channel closes.
import { spawn, type ChildProcess } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { systemClock } from '../../base/clock';
import { FsError, stated } from '../../base/errors';
import type { Order, Report } from './order';

/** Beside the bundle that this runs in. */
const PROGRAM = 'replayer.cjs';
const START_PATIENCE_MS = 120_000;
/** A call may wait for a folder that a program's call has locked, and that for a host that is away. */
const ORDER_PATIENCE_MS = 15_000;
const PAUSE_AFTER_FAILED_START_MS = 5000;

/** Undefined if the process ends first, or is killed for taking too long. */
function nextReport(child: ChildProcess, patienceMs: number): Promise<Report | undefined> {
  return new Promise((resolve) => {
    const cancel = systemClock.after(patienceMs, () => child.kill('SIGKILL'));
    const finish = (report?: Report) => {
      cancel();
      child.off('message', finish).off('exit', fail).off('error', fail);
      resolve(report);
    };
    const fail = () => finish();
    child.on('message', finish).on('exit', fail).on('error', fail);
  });
}

export class Replayer {
  readonly #onProblem: (problem: FsError) => void;
  #running: { child: ChildProcess; isReady: Promise<boolean> } | undefined;
  /** An id is ours until the process has been waited for, so no other can be taken for it. */
  readonly #pids = new Set<number>();
  #failedAtMs = -Infinity;

  constructor(onProblem: (problem: FsError) => void) {
    this.#onProblem = onProblem;
  }

  /** It makes every call on its first thread. */
  isCaller(thread: number): boolean {
    return this.#pids.has(thread);
  }

  /** Starts it unless it is running. Says whether it is ready for an order. */
  async start(): Promise<boolean> {
    if (systemClock.nowMs() - this.#failedAtMs < PAUSE_AFTER_FAILED_START_MS) return false;
    try {
      if (await (this.#running ??= this.#spawn()).isReady) return true;
    } catch {
      this.#noteFailedStart();
    }
    return false;
  }

  /** Undefined if the process has ended, whatever it did before. */
  async carryOut(order: Order): Promise<Report | undefined> {
    const child = this.#running?.child;
    if (!child) return undefined;
    const report = nextReport(child, ORDER_PATIENCE_MS);
    child.send(order, (error) => error && child.kill('SIGKILL'));
    return report;
  }

  stop(): void {
    this.#running?.child.kill('SIGKILL');
    this.#running = undefined;
  }

  #spawn(): { child: ChildProcess; isReady: Promise<boolean> } {
    const program = fileURLToPath(new URL(PROGRAM, import.meta.url));
    const child = spawn(process.execPath, ['--max-semi-space-size=1', program], {
      cwd: '/',
      env: { ELECTRON_RUN_AS_NODE: '1', LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH },
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      // Out of reach of a Ctrl-C or Ctrl-Z that is meant for us.
      detached: true,
    });
    const { pid } = child;
    if (pid !== undefined) this.#pids.add(pid);
    const forget = () => {
      if (this.#running?.child === child) this.#running = undefined;
    };
    child.on('error', forget).on('exit', () => {
      if (pid !== undefined) this.#pids.delete(pid);
      forget();
    });
    const isReady = nextReport(child, START_PATIENCE_MS).then((report) => {
      if (!report && child.signalCode !== 'SIGKILL') this.#noteFailedStart();
      return report !== undefined;
    });
    return { child, isReady };
  }

  #noteFailedStart(): void {
    const reason = stated(
      `Its helper ${PROGRAM} did not start, so programs do not hear of changes on the host.`,
      'Install Gangway again, or mount with the option nowatch.',
    );
    if (this.#failedAtMs === -Infinity) this.#onProblem(new FsError('EIO', { operation: 'report changes', reason }));
    this.#failedAtMs = systemClock.nowMs();
  }
}
