// A folder of the guest on the left and one of a share on the right, and a queue that synchronises them.
import fs from 'node:fs';
import { join } from 'node:path';
import type { CompareRequest, Side } from '../../electron/jobs/compare/types';
import type { SyncRequest } from '../../electron/jobs/sync/types';
import { readTree, writeTree, type Tree } from './host-folders';
import { startJobs, type JobsSetup } from './jobs';

export const TWO_WAY = { direction: 'both' } as const;
export const MIRROR = { deletesExtras: true } as const;

export async function startPair({ left = {}, right = {}, ...setup }: JobsSetup & { left?: Tree; right?: Tree } = {}) {
  const jobs = await startJobs({ ...setup, guest: { left: null }, tree: { right: null } });
  const folders = { left: jobs.disk('left'), right: jobs.disk('share:/right') };
  const sides = { left: jobs.at('left'), right: jobs.at('share:/right') };
  const path = (side: Side, name: string) => join(folders[side], name);
  let nowS = 1_700_000_000.25;

  /** Each write is a minute after the last, and long ago. */
  function write(side: Side, tree: Tree): void {
    writeTree(folders[side], tree);
    nowS += 61;
    for (const [name, content] of Object.entries(tree))
      if (typeof content === 'string') fs.utimesSync(path(side, name), nowS, nowS);
  }
  write('right', right);
  write('left', left);

  const request = (extras: Partial<SyncRequest> = {}): SyncRequest => ({
    kind: 'sync',
    ...sides,
    direction: 'to-right',
    ...extras,
  });
  const compare = (extras: Partial<CompareRequest> = {}) => jobs.queue.compare({ ...sides, ...extras });
  const syncs = join(jobs.home, 'syncs');
  return {
    ...jobs,
    sides,
    path,
    write,
    request,
    compare,
    remove: (side: Side, name: string) => fs.rmSync(path(side, name), { recursive: true }),
    tree: (side: Side) => readTree(folders[side]),
    trees: () => [readTree(folders.left), readTree(folders.right)],
    trash: (side: Side) => {
      const can = side === 'left' ? join(jobs.home, 'Trash') : jobs.disk(`share:/.Trash-${process.getuid!()}`);
      return fs.existsSync(join(can, 'files')) ? readTree(join(can, 'files')) : {};
    },
    /** One that must succeed. Gives its outcome. */
    sync: async (extras?: Partial<SyncRequest>) => (await jobs.ok(request(extras))).summary.sync!,
    trySync: (extras?: Partial<SyncRequest>) => jobs.run(request(extras)),
    kinds: async (extras?: Partial<CompareRequest>) =>
      Object.fromEntries((await compare(extras)).differences.map((one) => [one.path.slice(1), one.kind])),
    stateFile: () => join(syncs, fs.readdirSync(syncs)[0], 'agreed.json'),
  };
}

/** Changes a file's bytes, and leaves its size and mtime. The ctime moves, however soon this is called. */
export function editUnseen(path: string, content: string): void {
  const before = fs.statSync(path, { bigint: true });
  fs.writeFileSync(path, content);
  const seconds = Number(before.mtimeNs) / 1e9;
  do fs.utimesSync(path, seconds, seconds);
  while (fs.statSync(path, { bigint: true }).ctimeNs === before.ctimeNs);
}
