// A new folder of a share is filled under a temporary name, and renamed with all that is in it.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { MiB } from '../../../electron/base/units';
import { manyFiles, startJobs } from '../../support/jobs';

const pathsIn = (folder: string) => (fs.readdirSync(folder, { recursive: true }) as string[]).sort();

const describeTree = (top: string) =>
  ['.', ...pathsIn(top)].map((path) => {
    const stat = fs.lstatSync(`${top}/${path}`);
    const bytes = stat.isFile() ? fs.readFileSync(`${top}/${path}`, 'latin1') : undefined;
    return { path, mode: stat.mode, bytes, mtimeS: stat.isSymbolicLink() ? 0 : Math.floor(stat.mtimeMs / 1000) };
  });

test('small files arrive by one rename, the rest one by one, all with their times and modes', async () => {
  const guest = { ...manyFiles('tree', 2, 10), 'tree/large': Buffer.alloc(MiB), 'tree/link': { link: 'large' } };
  const { ok, copy, disk, host } = await startJobs({ guest });
  fs.chmodSync(disk('tree/folder0/file003.bin'), 0o400);
  fs.chmodSync(disk('tree/folder1'), 0o770);
  for (const path of ['', 'folder0', 'folder1/file001.bin']) fs.utimesSync(disk(`tree/${path}`), 1e9, 1e9);

  const { summary, progress } = await ok(copy('tree', 'share:/copy'));
  expect(describeTree(disk('share:/copy'))).toEqual(describeTree(disk('tree')));
  expect(host.statistics().calls.RENAME).toBeLessThanOrEqual(3);
  expect(summary).toMatchObject({ files: 21, folders: 3, links: 1, bytes: MiB + 20 });
  expect(progress).toMatchObject({ doneEntries: progress.totalEntries, doneBytes: progress.totalBytes });
});

test('the name shows nothing until the files are whole, and a cancel leaves nothing', async () => {
  const { queue, finish, copy, disk, host } = await startJobs({ guest: manyFiles('tree', 2, 10) });
  const held = host.holdCall({ name: 'WRITE', nth: 5 });
  const id = queue.add(copy('tree', 'share:/copy'));
  await held.reached;
  expect(fs.readdirSync(disk('share:/'))).toEqual([expect.stringMatching(/^\.gw-/)]);
  queue.cancel(id);
  held.release();
  expect((await finish(id)).state).toBe('cancelled');
  expect(pathsIn(disk('share:/'))).toEqual([]);
});

test('after a failure the entries go one by one, and only the one at fault is reported', async () => {
  const { run, copy, disk, host } = await startJobs({ guest: manyFiles('tree', 2, 10) });
  // The first is that of the temporary folder, when the plan has been made.
  const held = host.holdCall({ name: 'CLOSE' });
  const running = run(copy('tree', 'share:/copy'));
  await held.reached;
  fs.rmSync(disk('tree/folder0/file002.bin'));
  held.release();
  const { summary, progress } = await running;
  expect(summary).toMatchObject({ files: 19, folders: 3, failures: [{ code: 'ENOENT' }] });
  expect(progress).toMatchObject({ doneEntries: progress.totalEntries, doneBytes: progress.totalBytes });
  expect(fs.readdirSync(disk('share:/'))).toEqual(['copy']);
  expect(pathsIn(disk('share:/copy'))).toEqual(pathsIn(disk('tree')));
});

test('a folder that takes the name meanwhile is merged with, and keeps what it holds', async () => {
  const { ok, copy, disk, host } = await startJobs({ guest: manyFiles('tree', 2, 10), interactive: false });
  const held = host.holdCall({ name: 'WRITE' });
  const running = ok(copy('tree', 'share:/copy'));
  await held.reached;
  fs.mkdirSync(disk('share:/copy'));
  fs.writeFileSync(disk('share:/copy/theirs'), 'kept');
  held.release();
  expect((await running).summary.files).toBe(20);
  expect(fs.readdirSync(disk('share:/'))).toEqual(['copy']);
  expect(pathsIn(disk('share:/copy'))).toEqual([...pathsIn(disk('tree')), 'theirs']);
});

test('the calls for a deep tree grow with its depth, not with the square of it', async () => {
  const { ok, copy, host } = await startJobs({ guest: { [`deep${'/d'.repeat(100)}/file`]: 'x' } });
  await ok(copy('deep', 'share:/deep'));
  expect(host.statistics().fileCalls).toBeLessThan(7 * 100);
});
