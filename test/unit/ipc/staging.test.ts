import fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Staging } from '../../../electron/ipc/staging';
import { STATUS } from '../../../electron/shfl/status';
import { formatLocation } from '../../../electron/volumes/location';
import { readTree, temporaryFolder, writeTree, type Tree } from '../../support/host';
import { startJobs } from '../../support/jobs';

const limits = { batchBytes: 10, batchEntries: 4, totalBytes: 20 };

async function startStaging(tree: Tree) {
  const { host, place, at, disk } = await startJobs({ tree });
  const resolve = (location) => place(formatLocation(location));
  const folder = temporaryFolder();
  const mountedPath = ({ share, path }) => (share === 'other' ? `/mnt/other${path}` : undefined);
  const another = () => new Staging({ folder, resolve, mountedPath, limits });
  const staging = another();
  onTestFinished(() => staging.close());
  const stage = (names: string[], signal = new AbortController().signal) => {
    const { paths, batch } = staging.offer(names.map((name) => at(`share:/${name}`)));
    return { paths, filled: staging.fill(batch!, signal) };
  };
  const contents = () => Object.values(readTree(folder)).filter((content) => content !== null);
  return { host, at, disk, folder, staging, another, stage, contents };
}

test('needs no copy of what other programs can reach', async () => {
  const { staging, at } = await startStaging({});
  expect(staging.offer([at('/etc/a'), at('other:/b')])).toEqual({
    paths: ['/etc/a', '/mnt/other/b'],
    batch: undefined,
  });
});

test('keeps apart entries of one name, and shows nothing until all is there', async () => {
  const { host, stage } = await startStaging({ 'x/same': 'x', 'y/same/inner': 'y' });
  const held = host.holdCall({ name: 'READ', path: 'y/same/inner' });
  const { paths, filled } = stage(['x/same', 'y/same']);
  await held.reached;
  expect(paths.filter((path) => fs.existsSync(path))).toEqual([]);
  held.release();
  await filled;
  expect([fs.readFileSync(paths[0], 'utf8'), readTree(paths[1])]).toEqual(['x', { inner: 'y' }]);
});

test.each([
  ['bytes', { 'top/a': '123456', 'top/b': '12345' }],
  ['entries', { 'top/a': '', 'top/b': '', 'top/c/d': '', 'top/e': '' }],
])('refuses too many %s before it reads any', async (_, tree) => {
  const { host, stage } = await startStaging(tree);
  await expect(stage(['top']).filled).rejects.toMatchObject({ code: 'EFBIG' });
  expect(host.statistics().calls.READ ?? 0).toBe(0);
});

test('leaves nothing of a batch that fails or is called off', async () => {
  const { host, stage, contents } = await startStaging({ 'top/good': 'good', 'top/bad': 'bad' });
  const fault = host.failCall({ name: 'READ', path: 'top/bad', times: Infinity }, STATUS.ACCESS_DENIED);
  await expect(stage(['top']).filled).rejects.toMatchObject({ explanation: { path: 'share:/top/bad' } });
  fault.release();

  const controller = new AbortController();
  const held = host.holdCall('READ');
  const { filled } = stage(['top'], controller.signal);
  await held.reached;
  controller.abort();
  held.release();
  await expect(filled).rejects.toMatchObject({ code: 'ECANCELED' });
  expect(contents()).toEqual([]);
});

test('drops the oldest copies when it needs the room', async () => {
  const { stage, contents } = await startStaging({ a: 'aaaaaaaa', b: 'bbbbbbbb', c: 'cccccccc' });
  for (const name of ['a', 'b', 'c']) await stage([name]).filled;
  expect(contents()).toEqual(['bbbbbbbb', 'cccccccc']);
});

test('sweeps what a crash left but not what is in use, and follows no link', async () => {
  const elsewhere = temporaryFolder({ precious: 'kept' });
  const { folder, disk, staging, another, stage } = await startStaging({ 'locked/a': 'live' });
  fs.chmodSync(disk('share:/locked'), 0o555);
  const { paths, filled } = stage(['locked']);
  await filled;
  writeTree(folder, { 'crashed/1/1/a': 'dead', 'crashed/1/1/link': { link: elsewhere } });

  await another().sweep();
  expect(fs.existsSync(join(folder, 'crashed'))).toBe(false);
  expect([readTree(paths[0]), readTree(elsewhere)]).toEqual([{ a: 'live' }, { precious: 'kept' }]);
  await staging.close();
  expect(fs.readdirSync(folder)).toEqual([]);
});
