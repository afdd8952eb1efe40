// A host in a process of its own, run from source so that it needs no build. Usable outside vitest.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import type { HostStatistics } from '../../electron/host/embedded-host';
import type { ShareSpec } from '../../electron/host/share-spec';

export type RemoteMethod = 'statistics' | 'resetStatistics' | 'restore' | 'addShare' | 'removeShare';

export async function spawnHost(socketPath: string, shares: ShareSpec[], faults: string[] = []) {
  const main = fileURLToPath(new URL('host-process-main.ts', import.meta.url));
  const child = fork(main, [JSON.stringify({ socket: socketPath, shares, faults })], {
    cwd: fileURLToPath(new URL('../..', import.meta.url)),
    execArgv: ['--import', 'tsx'],
  });
  const exited = once(child, 'exit');
  const nextMessage = () =>
    Promise.race([
      once(child, 'message').then(([message]) => message),
      exited.then(() => Promise.reject(new Error('The host process ended.'))),
    ]);
  const ask = (method: RemoteMethod, argument?: unknown) => (child.send({ method, argument }), nextMessage());
  await nextMessage();
  return {
    socketPath,
    pid: child.pid!,
    statistics: (): Promise<HostStatistics> => ask('statistics'),
    resetStatistics: (): Promise<void> => ask('resetStatistics'),
    restore: (): Promise<void> => ask('restore'),
    addShare: (share: ShareSpec): Promise<void> => ask('addShare', share),
    removeShare: (name: string): Promise<void> => ask('removeShare', name),
    async stop(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
      child.kill(signal);
      await exited;
    },
  };
}
