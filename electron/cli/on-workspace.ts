// Runs one command on a Workspace, and closes it in order however the command ends.
import { isDemo } from '../app/host-choice';
import { besideMounts } from '../app/mounting/beside-mounts';
import { Workspace } from '../app/workspace';
import { systemClock } from '../base/clock';
import { keepCompiledCode } from '../base/compiled-code';
import type { CacheLimits } from '../vboxsf/types';
import type { Invocation } from './arguments';
import type { WorkspaceTask } from './commands/definition';
import { note, reportError } from './output/terminal';
import { EXIT, type Ending, type StopSignal } from './process/exit-status';
import { expectShortLives, limitHeapGrowth } from './process/heap';
import { catchStopSignal } from './process/interruption';

/** How long a stopped command waits for a host that does not answer. */
const STOP_PATIENCE_MS = 10_000;
/** By then a command has loaded all that it needs. */
const SETTLED_MS = 200;

/** Ctrl-C cancels, and leaves no temporary file. Any other signal keeps what the same command could resume. */
async function stop(workspace: Workspace, signal: StopSignal): Promise<void> {
  const { jobs } = workspace;
  if (jobs.activeCount > 0) note('Stopping. Press Ctrl-C again to end at once.');
  if (signal === 'SIGINT') {
    for (const { id } of jobs.list()) jobs.cancel(id);
    await Promise.all(jobs.list().map(({ id }) => jobs.finished(id)));
  }
  await workspace.close();
}

/** A command that passes over its entries once gains nothing from remembering them, nor from a heap that grows ahead. */
function spareMemory(command: string, { passesOver, serves }: WorkspaceTask): Partial<CacheLimits> | undefined {
  if (passesOver === 'folder') return { names: 2000 };
  const tune = (): void => {
    limitHeapGrowth(command, passesOver ? 20 : 50);
    if (passesOver) expectShortLives(command);
  };
  if (passesOver || serves) setTimeout(tune, SETTLED_MS).unref();
  return passesOver && { names: 5000 };
}

export async function runOnWorkspace(
  { command: name, globals, host }: Invocation,
  task: WorkspaceTask,
): Promise<Ending> {
  const workspace = new Workspace({
    host,
    limits: spareMemory(name, task),
    options: globals.options,
    interactive: false,
    onNotice: reportError,
  });
  if (isDemo(host) && process.stderr.isTTY) {
    workspace.mounts.onChange((name) => note(`${name}: is a demo, with sample files on this machine.`));
  }
  const command = () => task.onWorkspace(workspace, globals);
  const run = () =>
    (task.touchesFiles ? besideMounts(workspace, command, task.serves) : command()).finally(() => workspace.close());
  if (task.serves) return run();
  const signals = catchStopSignal();
  const outcome = await Promise.race([run(), signals.caught]).finally(signals.release);
  // The other commands leave nothing behind in the home folder.
  if (outcome === EXIT.success && (task.touchesFiles ?? task.passesOver)) keepCompiledCode(name);
  if (typeof outcome === 'number') return outcome;
  await Promise.race([stop(workspace, outcome).catch(reportError), systemClock.sleep(STOP_PATIENCE_MS)]);
  return outcome;
}
