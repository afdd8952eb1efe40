// The process that a window starts to serve its mounts outlives it. A test must end it.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { readMountTable } from '../../electron/base/mount-table';
import { isWithin } from '../../electron/base/paths';

const read = (path: string) => {
  try {
    return fs.readFileSync(path, 'utf8');
  } catch {
    return '';
  }
};

const isService = (pid: string) => read(join('/proc', pid, 'cmdline')).includes('\0mount\0--all\0');
const parentOf = (pid: string) => /^PPid:\s*(\d+)/m.exec(read(join('/proc', pid, 'status')))?.[1] ?? '0';

const isUnderstudy = (pid: number) => read(`/proc/${pid}/cmdline`).includes('\0gangway-understudy\0');

const processesOf = (home: string): number[] =>
  fs
    .readdirSync('/proc')
    .filter((pid) => /^\d+$/.test(pid) && isService(pid))
    .filter((pid) =>
      read(join('/proc', pid, 'environ'))
        .split('\0')
        .includes(`HOME=${home}`),
    )
    .map(Number);

/** Each `gangway mount --all` whose home folder is `home`. A child of one looks the same until its exec. */
export const servicesOf = (home: string): number[] =>
  processesOf(home).filter((pid) => !isUnderstudy(pid) && !isService(parentOf(String(pid))));

/** With their understudies, so that only a window brings them back. */
export async function killServices(home: string): Promise<void> {
  for (const pid of [...processesOf(home).filter(isUnderstudy), ...servicesOf(home)]) {
    spawnSync('sh', ['-c', `kill -KILL ${pid}`]);
    while (read(`/proc/${pid}/cmdline`)) await setTimeout(10);
  }
}

/** Leaves no service of that home folder, and no mount below `root`, whoever uses them. */
export async function endServices(home: string, root = home): Promise<void> {
  await killServices(home);
  for (const { point, type } of await readMountTable())
    if (type === 'fuse.gangway' && isWithin(root, point)) spawnSync('fusermount3', ['-uzq', point]);
}
