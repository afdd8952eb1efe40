// The command line in the test's own process: a hundredth of the cost of starting one, for tests of many cases.
import { vi } from 'vitest';
import { runCli } from '../../electron/cli/run';
import { serveHost, startHost, temporaryFolder, type HostOptions, type Tree } from './host';

export interface Surroundings {
  cwd: string;
  home: string;
  umask?: number;
  env?: Record<string, string>;
}

/** What a run listens to for as long as its process lives. */
const EVENTS = ['SIGHUP', 'uncaughtExceptionMonitor', 'error'];

function capture(stream: NodeJS.WriteStream): () => string {
  const chunks: Buffer[] = [];
  const spy = vi.spyOn(stream, 'write').mockImplementation((data, done) => {
    chunks.push(Buffer.from(data));
    if (typeof done === 'function') done();
    return true;
  });
  return () => (spy.mockRestore(), Buffer.concat(chunks).toString());
}

function keepListeners(emitter: NodeJS.EventEmitter): () => void {
  const before = EVENTS.flatMap((event) => emitter.listeners(event));
  return () => {
    for (const event of EVENTS)
      for (const listener of emitter.listeners(event)) if (!before.includes(listener)) emitter.off(event, listener);
  };
}

/** One at a time: it borrows the process's streams, folder and umask. */
export async function runInProcess(words: string[], { cwd, home, umask = 0o022, env }: Surroundings) {
  const before = { cwd: process.cwd(), umask: process.umask(umask) };
  process.chdir(cwd);
  for (const [name, value] of Object.entries({ HOME: home, ...env })) vi.stubEnv(name, value);
  for (const kind of ['CONFIG_HOME', 'DATA_HOME', 'STATE_HOME', 'CACHE_HOME', 'RUNTIME_DIR'])
    vi.stubEnv(`XDG_${kind}`, undefined);
  const restorers = [process, process.stdout, process.stderr].map(keepListeners);
  const [endOut, endErr] = [capture(process.stdout), capture(process.stderr)];
  const streams = { stdout: '', stderr: '' };
  const status = await runCli(words).finally(() => {
    Object.assign(streams, { stdout: endOut(), stderr: endErr() });
    for (const restore of restorers) restore();
    vi.unstubAllEnvs();
    process.umask(before.umask);
    process.chdir(before.cwd);
  });
  return { status, ...streams };
}

/** A host on a socket with one share, `share`, and the command line pointed at it from a folder that holds `local`. */
export async function onShareInProcess({ local, ...options }: HostOptions & { local?: Tree } = {}) {
  const started = startHost(options);
  const surroundings = { cwd: temporaryFolder(local), home: temporaryFolder() };
  const host = `unix:${await serveHost(started.host)}`;
  return {
    ...started,
    ...surroundings,
    run: (...words: string[]) => runInProcess(['--host', host, ...words], surroundings),
  };
}
