// The window's hold on the `gangway mount --all` of its host: it finds one, starts one, and brings back one that crashed.
import { systemClock } from '../../base/clock';
import { startDetached } from '../../base/detached';
import { FsError, hasCode, stated } from '../../base/errors';
import { logPath } from '../../base/log';
import { Mutex } from '../../base/mutex';
import type { Workspace } from '../workspace';
import { hostKey, hostWords } from './control/host-identity';
import type { MountProcess } from './control/mount-process';
import type { MountProcesses } from './control/mount-processes';
import type { Request } from './control/protocol';
import { serviceRecord } from './control/service-record';

const START_PATIENCE_MS = 30_000;
const HANDOVER_PATIENCE_MS = 3000;
const START_POLL_MS = 50;
/** A process that keeps crashing is brought back this often in that time, and then only when it is needed. */
const MAX_REVIVALS = 5;
const REVIVAL_SPAN_MS = 60_000;

export class ServiceLink {
  /** What starts it, from the window and at login alike. */
  readonly words: string[];
  readonly #workspace: Workspace;
  readonly #processes: MountProcesses;
  readonly #key: string;
  readonly #starts = new Mutex();
  #revivedAtMs: number[] = [];

  constructor(workspace: Workspace, processes: MountProcesses, command: string[]) {
    const { host, setup } = workspace;
    this.#workspace = workspace;
    this.#processes = processes;
    this.#key = hostKey(host);
    const options = setup.options ? ['-o', setup.options] : [];
    this.words = [...command, ...hostWords(host), ...options, 'mount', '--all', '--while-needed'];
  }

  get running(): MountProcess | undefined {
    return this.#processes.all().find(({ greeting }) => greeting?.serves === this.#key);
  }

  start(): Promise<MountProcess> {
    return this.#starts.run(async () => {
      await this.#processes.search();
      return this.running ?? this.#launch();
    });
  }

  /** One that was just ending, for want of work, is replaced. */
  async ask(request: Request): Promise<void> {
    for (const deadlineMs = systemClock.nowMs() + HANDOVER_PATIENCE_MS; ; await systemClock.sleep(START_POLL_MS)) {
      const service = await this.start();
      try {
        await service.ask(request);
        return;
      } catch (error) {
        if (!hasCode(error, 'ECONNRESET') || systemClock.nowMs() > deadlineMs) throw error;
      }
    }
  }

  async reviveIfCrashed(): Promise<void> {
    if (this.running || !(await serviceRecord(this.#workspace).read())) return;
    const nowMs = systemClock.nowMs();
    this.#revivedAtMs = [...this.#revivedAtMs.filter((thenMs) => nowMs - thenMs < REVIVAL_SPAN_MS), nowMs];
    if (this.#revivedAtMs.length > MAX_REVIVALS) throw this.#failure('keeps crashing');
    await this.start();
  }

  async #launch(): Promise<MountProcess> {
    const child = { ending: undefined as string | undefined };
    startDetached(this.words)
      .on('error', ({ message }) => (child.ending = `could not start (${message})`))
      .on('exit', (status, signal) => (child.ending = `ended at once, with ${signal ?? `status ${String(status)}`}`));
    for (const deadlineMs = systemClock.nowMs() + START_PATIENCE_MS; systemClock.nowMs() < deadlineMs;) {
      // It may have ended because another was starting at the same time.
      const { ending } = child;
      await this.#processes.search();
      if (this.running) return this.running;
      if (ending) throw this.#failure(ending);
      await systemClock.sleep(START_POLL_MS);
    }
    throw this.#failure('does not answer');
  }

  #failure(what: string): FsError {
    const remedy = `Run “gangway mount --all” in a terminal to see why, or read ${logPath(this.#workspace.folders.state)}.`;
    return new FsError('ESRCH', {
      operation: 'mount',
      reason: stated(`The process that serves mounts ${what}.`, remedy),
    });
  }
}
