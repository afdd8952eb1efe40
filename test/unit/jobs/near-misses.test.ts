// Cases that lie just beside one in which a file may be replaced, or a job called done.
import fs from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { MiB } from '../../../electron/base/units';
import { isSameFile, isSameName, type Version } from '../../../electron/base/identity';
import { removeIfDuplicate } from '../../../electron/jobs/work/duplicates';
import { Job } from '../../../electron/jobs/work/job';
import { STATUS } from '../../../electron/shfl/status';
import { directCalls, pooledCalls } from '../../../electron/volumes/guest/system-calls';
import { SamePlace } from '../../../electron/volumes/same-place';
import { temporaryName } from '../../../electron/volumes/temporary-names';
import { readTree } from '../../support/host';
import { digestOf, patternedBytes, startJobs } from '../../support/jobs';
import { age, atHostCall, beforeGuestCall, editUnseen, failWith, touch } from '../../support/meddle';

const OVERWRITE = { onConflict: 'overwrite' } as const;

test.each([
  [1000, 'old'],
  [1001, 'new'],
])('"newer" with a source of time %i against 1000 leaves the %s file', async (time, left) => {
  const { ok, copy, disk, folders } = await startJobs({ tree: { f: 'new' }, guest: { f: 'old' } });
  fs.utimesSync(disk('share:/f'), time, time);
  age(disk('f'));
  await ok(copy('share:/f', 'f', { onConflict: 'newer' }));
  expect(readTree(folders.guest)).toEqual({ f: left });
});

test('a target that is edited during the copy, with its size and time put back, is kept', async () => {
  const { run, copy, disk, folders } = await startJobs({ tree: { f: 'new' }, guest: { f: 'old' } });
  age(disk('f'));
  beforeGuestCall('write', /./, () => editUnseen(disk('f'), 'OWN'));
  expect([(await run(copy('share:/f', 'f', OVERWRITE))).state, readTree(folders.guest)]).toEqual([
    'failed',
    { f: 'OWN' },
  ]);
});

test('two folders that a host takes for one are not merged', async () => {
  const { run, move, directory } = await startJobs({ windows: true, guest: { 'd/SUB/a': 'a', 'd/sub/b': 'b' } });
  expect((await run(move('d', 'share:/d', OVERWRITE))).failures).toEqual([
    expect.stringContaining('counts as the same'),
  ]);
  expect(Object.keys(readTree(directory))).toHaveLength(1);
});

test.each([
  ['a folder that is yet to arrive', { 'd/f': { link: 'sub/../alias' }, 'd/sub': null }, { link: 'f' }],
  ['a link there that leaves the share', { 'd/f': { link: 'alias' } }, { link: '/host/d/f' }],
  ['an arriving link that leaves the share', { 'd/f': { link: 'via' }, 'd/via': { link: '/host/d/f' } }, 'unrelated'],
])('a link does not replace the file that it would lead to through %s', async (_, guest, alias) => {
  const { run, copy, directory } = await startJobs({ guest, tree: { 'd/f': 'precious', 'd/alias': alias } });
  expect((await run(copy('d', 'share:/d', OVERWRITE))).failures).toEqual([expect.stringContaining('same file')]);
  expect(readTree(directory)['d/f']).toBe('precious');
});

test.each([
  ['succeeds', [1], 'done', 'NAME'],
  // The engine tries that way first, with the first four calls.
  ['fails', [1, 3, 6], 'failed', 'name'],
])(
  'a change of case by way of a third name that %s leaves the file under a real name',
  async (_, refused, state, name) => {
    const { run, at, host, directory } = await startJobs({ windows: true, tree: { name: 'data' } });
    let count = 0;
    host.failCall({ name: 'RENAME', when: () => refused.includes(++count), times: Infinity }, STATUS.ALREADY_EXISTS);
    const result = await run({ kind: 'rename', source: at('share:/name'), name: 'NAME' });
    expect([result.state, readTree(directory)]).toEqual([state, { [name]: 'data' }]);
  },
);

test('a long file whose size says nothing is copied to its end', async () => {
  const { ok, copy, disk } = await startJobs({ guest: { f: patternedBytes(MiB + 100) } });
  for (const calls of [directCalls, pooledCalls]) {
    const sizeless = (fd: number) => Object.assign(fs.fstatSync(fd, { bigint: true }), { size: 0n });
    const spy = vi.spyOn(calls, 'fstat').mockImplementation(sizeless);
    onTestFinished(() => spy.mockRestore());
  }
  await ok(copy('f', 'share:/f'));
  expect(digestOf(disk('share:/f'))).toBe(digestOf(disk('f')));
});

test('a folder whose mode cannot be set for an I/O error is a failure, and its source stays', async () => {
  const { run, move, directory } = await startJobs({ tree: { d: null } });
  beforeGuestCall('chmod', /./, failWith('EIO'));
  expect([(await run(move('share:/d', 'd'))).state, readTree(directory)]).toEqual(['failed', { d: null }]);
});

test('a busy source that is skipped does not count as copied', async () => {
  const { ok, copy, host, disk } = await startJobs({ windows: true, tree: { f: 'data' } });
  host.holdFile(disk('share:/f'), { deniesRead: true });
  const { summary } = await ok(copy('share:/f', 'f'), () => 'skip');
  expect(summary).toMatchObject({ files: 0, skippedCount: 1, results: [] });
});

test('the top of a share is not moved, nor a folder whose links cannot be told from what they point to', async () => {
  const tree = { 'd/link': { link: '../safe' }, 'safe/x': 'x' };
  const { run, move, directory, folders } = await startJobs({ tree, options: 'follow_symlinks' });
  expect((await run(move('share:/', 'top'))).failures).toEqual([expect.not.stringContaining('follow_symlinks')]);
  expect((await run(move('share:/d', 'd'))).state).toBe('failed');
  expect([readTree(directory), readTree(folders.guest)]).toEqual([tree, {}]);
});

test.each([
  ['f', 'f', 'only-copy'],
  ['f', 'none', 'only-copy'],
  ['link', 'other-link', 'different'],
])('%s on a share is not removed as a duplicate of %s in its folder on the guest', async (name, keptName, outcome) => {
  const tree = { f: 'data', link: { link: 'a' }, 'other-link': { link: 'b' } };
  const { place, directory, copy } = await startJobs({ tree });
  const [folder, other] = await Promise.all(
    ['share:/', directory].map((top) => place(top).then(({ volume, path }) => volume.enter(path))),
  );
  onTestFinished(() => other.close());
  const job = new Job(copy('a', 'b'), { resolve: undefined as never, interactive: false }, () => undefined);
  const doomed = { folder, name, seen: (await folder.look(name))! };
  const samePlace = new SamePlace(async () => temporaryName());
  expect(await removeIfDuplicate(job, samePlace, doomed, { folder: other, name: keptName })).toBe(outcome);
  expect(readTree(directory)).toEqual(tree);
});

test('a source with two names that is edited after its bytes were compared stays', async () => {
  const { run, move, host, disk } = await startJobs({ guest: { f: 'data' } });
  fs.linkSync(disk('f'), disk('twin'));
  age(disk('f'));
  atHostCall(host, { name: 'RENAME' }, () => touch(disk('f')));
  atHostCall(host, { name: 'READ' }, () => editUnseen(disk('f'), 'EDIT'), 'after');
  expect([(await run(move('f', 'share:/f'))).state, fs.existsSync(disk('f'))]).toEqual(['failed', true]);
});

test('one real birth time tells two files apart, and so does an earlier one where a number is missing', () => {
  const hostId = { device: 1, inode: 1n };
  const before: Version = { type: 'file', hostId, sizeBytes: 1, mtimeNs: 9n, ctimeNs: 9n, btimeNs: 5n };
  expect(isSameFile(before, { ...before, btimeNs: 9n })).toBe(false);
  expect(isSameFile(before, { ...before, hostId: undefined, btimeNs: 4n })).toBe(false);
});

test.each(['name.', 'name. .', 'name '])('some host takes %j for "name"', (name) => {
  expect(isSameName(name, 'name', 'any-host')).toBe(true);
});

test('a rename of nothing fails, though its target exists', async () => {
  const { run, move } = await startJobs({ tree: { theirs: 't' } });
  expect((await run(move('share:/none', 'share:/theirs'))).summary.failures).toMatchObject([{ code: 'ENOENT' }]);
});

test('a file that has become a folder since it was listed is not merged, and not called done', async () => {
  const { run, move, disk } = await startJobs({ tree: { 'd/x': 'file' }, guest: { 'd/x/theirs': 't' } });
  const change = () => (fs.rmSync(disk('share:/d/x')), fs.mkdirSync(disk('share:/d/x')), 'merge' as const);
  const { summary } = await run(move('share:/d', 'd', { onConflict: 'ask' }), change);
  expect(summary.failures).toMatchObject([{ code: 'ENOENT', path: 'share:/d/x' }]);
});

test('a removal that never arrived is not sent again once the copy has gone', async () => {
  const { run, move, host, disk, directory } = await startJobs({ tree: { f: 'data' } });
  atHostCall(host, { name: 'REMOVE' }, () => (fs.rmSync(disk('f')), host.dropConnections()));
  expect([(await run(move('share:/f', 'f'))).state, readTree(directory)]).toEqual(['failed', { f: 'data' }]);
});

test.each([
  ['copy', 'overwrite'],
  ['move', 'overwrite'],
  ['move', 'skip'],
] as const)('a %s with "%s" onto itself is refused where the host tells no numbers', async (kind, onConflict) => {
  const jobs = await startJobs({ windows: true, tree: { f: 'data' } });
  const { failures } = await jobs.run(jobs[kind]('share:/f', jobs.disk('share:/f'), { onConflict }));
  expect([failures, readTree(jobs.directory)]).toEqual([[expect.stringContaining('same file')], { f: 'data' }]);
});

test.each(['d/new', 'd/sub'])(
  'a folder is not moved into itself, at %s, where the host tells no numbers',
  async (to) => {
    const tree = { 'd/f': 'outer', 'd/sub/f': 'inner' };
    const { run, move, disk, directory } = await startJobs({ windows: true, tree });
    const { failures } = await run(move('share:/d', disk(`share:/${to}`), OVERWRITE));
    expect([failures, readTree(directory)]).toEqual([[expect.stringContaining('inside this folder itself')], tree]);
  },
);
