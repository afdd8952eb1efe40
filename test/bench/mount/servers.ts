// The FUSE servers that are compared, each on a mount point of its own.
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { OPCODE } from '../../../electron/fuse/protocol';
import { CLI, programPath, type Bench } from '../bench';
import { countCalls, type Tally } from '../call-counter';
import type { ScratchShare } from '../share';

export interface Served {
  pid: number;
  /** Only a child may go there: this process may be relaying the mount's calls. */
  folder: string;
  /** The same folder, reached without the mount. */
  behind: Pick<ScratchShare, 'moveIn' | 'moveOut'>;
  /** bindfs 1.14 ignores a call that sets only the modification time, as tar's does. */
  keepsTimes: boolean;
}

export interface Counted extends Served {
  during(work: () => Promise<unknown>): Promise<{ requests: Tally; calls: Tally }>;
}

const isMounted = (point: string) => fs.readFileSync('/proc/mounts', 'utf8').includes(point);

async function mounted(bench: Bench, start: (point: string) => ChildProcess) {
  const point = fs.mkdtempSync(bench.path('mnt-'));
  const server = start(point);
  bench.defer(() => isMounted(point) && bench.run('fusermount3', ['-uz', point]));
  await bench.until(server, () => isMounted(point));
  return { point, server };
}

export async function bindfs(bench: Bench): Promise<Served> {
  const source = fs.mkdtempSync(bench.path('bindfs-'));
  const { point, server } = await mounted(bench, (point) => bench.start('bindfs', ['-f', source, point]));
  const behind = {
    moveIn: (local: string, name: string) => fs.promises.rename(local, join(source, name)),
    moveOut: (name: string, local: string) => fs.promises.rename(join(source, name), local),
  };
  return { pid: server.pid!, folder: point, behind, keepsTimes: false };
}

async function onShare(bench: Bench, share: ScratchShare, words: string[], channel: 'ipc' | 'ignore' = 'ignore') {
  const { point, server } = await mounted(bench, (point) =>
    bench.start(process.execPath, [...words, share.name, point], { stdio: ['ignore', 'ignore', 'ignore', channel] }),
  );
  return { server, pid: server.pid!, folder: join(point, share.path('')), behind: share, keepsTimes: true };
}

export const gangway = (bench: Bench, share: ScratchShare): Promise<Served> =>
  onShare(bench, share, [CLI, '--host', `unix:${share.socket}`, 'mount']);

export const bareServer = async (bench: Bench, share: ScratchShare): Promise<Served> =>
  onShare(bench, share, [await bench.bundled('bare-mount'), share.socket]);

/** Counting slows a mount down, so this one is not timed. */
export async function countedGangway(bench: Bench, share: ScratchShare): Promise<Counted> {
  const counter = await countCalls(bench, share.socket);
  const words = ['--require', programPath('request-counter.cjs'), CLI, '--host', `unix:${counter.socket}`, 'mount'];
  const { server, ...served } = await onShare(bench, share, words, 'ipc');
  const nameOf = (opcode: string) => Object.keys(OPCODE).find((name) => OPCODE[name] === Number(opcode));
  const requestsSoFar = async (): Promise<Tally> => (server.send('count'), (await once(server, 'message'))[0]);
  return {
    ...served,
    async during(work) {
      const before = await requestsSoFar();
      const calls = await counter.tally(work);
      const requests = Object.entries(await requestsSoFar())
        .map(([opcode, count]) => [nameOf(opcode) ?? `opcode ${opcode}`, count - (before[opcode] ?? 0)] as const)
        .filter(([, count]) => count > 0);
      return { requests: Object.fromEntries(requests), calls };
    },
  };
}
