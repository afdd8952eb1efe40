// Runs one command on a Workspace, and closes it in order however the command ends.
import { setFlagsFromString } from 'node:v8';
import { isDemo } from '../app/host-choice';
import { besideMounts } from '../app/mounting/beside-mounts';
import { Workspace } from '../app/workspace';
import { systemClock } from '../base/clock';
import type { CacheLimits } from '../vboxsf/types';
import type { Invocation, Request } from './arguments';
import { cat } from './files/cat';
import { chmod, link, mkdir } from './files/change';
import { ls, stat } from './files/ls';
import type { Ending, StopSignal } from './process/exit-status';
import { doctor, shares } from './reports/host-reports';
import { catchStopSignal } from './process/interruption';
import { remove, transfer } from './files/transfer';
import { findOperand } from './files/operand';
import { df, find } from './files/find';
import { note, reportError } from './output/terminal';

export type WorkspaceRequest = Exclude<Request, { name: 'open' | 'host' }>;

/** How long a stopped command waits for a host that does not answer. */
const STOP_PATIENCE_MS = 10_000;
/** By then a command has loaded all that it needs. */
const SETTLED_MS = 200;
const TOUCHES_FILES = new Set<WorkspaceRequest['name']>(['cat', 'cp', 'mv', 'rm', 'mkdir', 'ln', 'chmod']);

async function perform(workspace: Workspace, request: WorkspaceRequest, hostChosen: boolean): Promise<number> {
  const at = (location: string) => findOperand(workspace, location);
  switch (request.name) {
    case 'shares':
      return shares(workspace, request.json);
    case 'doctor':
      return doctor(workspace, hostChosen, request.json, request.dismiss);
    case 'df':
      return df(await at(request.location), request.json);
    case 'ls':
      return ls(await at(request.location), request.flags);
    case 'stat':
      return stat(await at(request.location), request.json);
    case 'cat':
      return cat(await at(request.location));
    case 'find':
      return find(await at(request.location), request.glob);
    case 'cp':
      return transfer(workspace, 'copy', request, request.flags);
    case 'mv':
      return transfer(workspace, 'move', request, request.flags);
    case 'rm':
      return remove(workspace, request.locations, request.recursive);
    case 'mkdir':
      return mkdir(await at(request.location), request.parents);
    case 'ln':
      return link(request.target, await at(request.location));
    case 'chmod':
      return chmod(request.change, await at(request.location));
    case 'mount':
      return (await import('./serving/mount-command')).mountCommand(workspace, request.share, request.directory);
    case 'mount-all':
      return (await import('./serving/mount-all-command')).mountAllCommand(workspace, request.whileNeeded);
  }
}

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
function spareMemory({ name }: WorkspaceRequest): Partial<CacheLimits> | undefined {
  if (name === 'ls') return { names: 2000 };
  if (!['cp', 'mv', 'rm', 'find'].includes(name)) return undefined;
  // Not at once: any flag spoils the compiled form in which Node keeps its own modules.
  setTimeout(() => setFlagsFromString('--heap-growing-percent=20'), SETTLED_MS).unref();
  return { names: 5000 };
}

export async function runOnWorkspace({ globals, host }: Invocation, request: WorkspaceRequest): Promise<Ending> {
  const workspace = new Workspace({
    host,
    limits: spareMemory(request),
    options: globals.options,
    interactive: false,
    onNotice: reportError,
  });
  if (isDemo(host) && process.stderr.isTTY) {
    workspace.mounts.onChange((name) => note(`${name}: is a demo, with sample files on this machine.`));
  }
  const hostChosen = (globals.host ?? 'auto') !== 'auto';
  const command = () => perform(workspace, request, hostChosen);
  const run = () =>
    (TOUCHES_FILES.has(request.name) ? besideMounts(workspace, command) : command()).finally(() => workspace.close());
  // For mount, a signal is the ordinary way to end.
  if (request.name === 'mount' || request.name === 'mount-all') return run();
  const signals = catchStopSignal();
  const outcome = await Promise.race([run(), signals.caught]).finally(signals.release);
  if (typeof outcome === 'number') return outcome;
  await Promise.race([stop(workspace, outcome).catch(reportError), systemClock.sleep(STOP_PATIENCE_MS)]);
  return outcome;
}
