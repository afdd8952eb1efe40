import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { MiB } from '../../../electron/base/units';
import { MAX_DEPTH } from '../../../electron/jobs/work/limits';
import { STATUS } from '../../../electron/shfl/status';
import { Folder } from '../../../electron/volumes/folder';
import { readTree, writeTree } from '../../support/host';
import { digestOf, patternedBytes, startJobs } from '../../support/jobs';

const TREE = {
  'a.txt': 'alpha',
  empty: '',
  'hollow/deeper': null,
  'sub/grand/child.txt': 'grandchild',
  'Grüße/日本語 🙂.txt': 'unicode',
  'e\u0301.txt': 'decomposed',
  '.hidden': 'dot',
  link: { link: 'a.txt' },
  outward: { link: '/etc/passwd' },
};

const ROUTES = [
  ['src', 'share:/dst'],
  ['share:/src', 'dst'],
  ['share:/src', 'share:/dst'],
  ['share:/src', 'other:/dst'],
  ['src', 'dst'],
];

describe.each([
  ['a Linux host', {}],
  ['a Windows host', { windows: true }],
  ['an old host', { old: true }],
])('on %s', (_, kind) => {
  test.each(ROUTES)('a tree is copied and then moved from %s to %s, whole and with its times', async (from, to) => {
    const { ok, copy, move, disk, host, journals } = await startJobs(kind);
    const large = patternedBytes(9 * MiB + 1);
    writeTree(disk(from), { ...TREE, 'large.bin': large });
    for (const name of ['a.txt', 'sub', 'large.bin']) fs.utimesSync(disk(`${from}/${name}`), 1e9, 1234567890.25);

    const { summary, progress } = await ok(copy(from, to, { verify: true }));
    const sizeBytes = 9 * MiB + 1 + 35;
    expect(summary).toMatchObject({ files: 7, folders: 6, links: 2, bytes: sizeBytes, skippedCount: 0 });
    expect(progress).toMatchObject({ totalEntries: 15, doneEntries: 15, totalBytes: sizeBytes, doneBytes: sizeBytes });
    await ok(move(from, `${to}-moved`));

    expect(fs.existsSync(disk(from))).toBe(false);
    for (const top of [to, `${to}-moved`]) {
      for (const name of ['a.txt', 'sub', 'large.bin'])
        expect(fs.statSync(disk(`${top}/${name}`)).mtimeMs).toBe(1234567890250);
      expect(fs.readFileSync(disk(`${top}/large.bin`)).equals(large)).toBe(true);
      fs.rmSync(disk(`${top}/large.bin`));
      expect(readTree(disk(top))).toEqual(TREE);
    }
    expect(host.statistics().openHandles).toBe(0);
    expect(journals()).toEqual([]);
  });
});

test.each(ROUTES)('modes are kept from %s to %s, less set-id bits, and times to the microsecond', async (from, to) => {
  const { ok, copy, disk } = await startJobs();
  const modes = { 'run.sh': 0o755, open: 0o666, secret: 0o600, 'shut/frozen': 0o444, shut: 0o550 };
  writeTree(disk(from), { 'run.sh': '', open: '', secret: '', 'shut/frozen': '', setuid: '' });
  for (const [name, mode] of Object.entries({ ...modes, setuid: 0o4755 })) fs.chmodSync(disk(`${from}/${name}`), mode);
  execFileSync('touch', ['-d', '@1700000000.123457999', disk(`${from}/open`)]);
  await ok(copy(from, to));
  for (const [name, mode] of Object.entries({ ...modes, setuid: 0o755 })) {
    expect(fs.statSync(disk(`${to}/${name}`)).mode & 0o7777, name).toBe(mode);
  }
  expect(fs.statSync(disk(`${to}/open`), { bigint: true }).mtimeNs).toBe(1700000000123457000n);
});

test('a copy within the share keeps the mode on the host, not the mapped one', async () => {
  const { ok, copy, disk } = await startJobs({ tree: { secret: 's' }, options: 'fmode=0777' });
  fs.chmodSync(disk('share:/secret'), 0o600);
  await ok(copy('share:/secret', 'share:/twin'));
  expect(fs.statSync(disk('share:/twin')).mode & 0o777).toBe(0o600);
});

test('a copy inside the host never passes through the guest, and a move within a share is one rename', async () => {
  const { ok, copy, move, callsDuring } = await startJobs({
    tree: { 'd/small': 's', 'd/large': patternedBytes(20 * MiB) },
  });
  const copying = await callsDuring(() => ok(copy('share:/d', 'other:/d')));
  expect(copying.COPY_FILE_PART).toBeGreaterThanOrEqual(4);
  expect([copying.READ, copying.WRITE]).toEqual([undefined, undefined]);
  const moving = await callsDuring(() => ok(move('share:/d', 'share:/e')));
  expect([moving.RENAME, moving.CREATE]).toEqual([1, undefined]);
});

describe('names and links', () => {
  test('hard links become whole files; pipes are skipped, listed and, in a move, left', async () => {
    const { ok, move, disk, folders } = await startJobs({ tree: { 'd/one': 'same' } });
    fs.linkSync(disk('share:/d/one'), disk('share:/d/two'));
    execFileSync('mkfifo', [disk('share:/d/pipe')]);
    const { skipped } = await ok(move('share:/d', 'd'));
    expect(readTree(folders.guest)).toEqual({ 'd/one': 'same', 'd/two': 'same' });
    expect(fs.statSync(disk('d/one')).nlink).toBe(1);
    expect(readTree(folders.share)).toEqual({ 'd/pipe': '(special)' });
    expect(skipped).toEqual([expect.stringMatching(/share:\/d\/pipe.*pipe, socket or device/)]);
  });

  test('a local name that is not UTF-8 is reported, and stays where it is', async () => {
    const { run, move, disk, folders } = await startJobs({ guest: { 'd/good': 'g', 'd/\ufffd': 'valid' } });
    const bad = Buffer.concat([Buffer.from(disk('d/caf')), Buffer.from([0xe9])]);
    fs.writeFileSync(bad, 'latin');
    const { failures } = await run(move('d', 'share:/d'));
    expect(failures).toEqual([expect.stringMatching(/d\/caf\\xe9\. The name is not valid UTF-8/)]);
    expect(readTree(folders.share)).toEqual({ 'd/good': 'g', 'd/\ufffd': 'valid' });
    expect(fs.readFileSync(bad, 'utf8')).toBe('latin');
  });

  test('a name of the greatest length can be copied, and kept twice', async () => {
    const name = `${'ü'.repeat(125)}a.txt`;
    const { ok, copy, folders } = await startJobs({ guest: { [name]: 'long' } });
    await ok(copy(name, `share:/${name}`));
    await ok(copy(name, `share:/${name}`, { onConflict: 'rename' }));
    expect(readTree(folders.share)).toEqual({ [name]: 'long', [`${'ü'.repeat(123)} (2).txt`]: 'long' });
  });

  const guest = { 'd/file': 'f', 'd/to-file': { link: 'file' }, 'd/to-folder': { link: '../far' }, 'far/x': 'x' };

  test('where links are forbidden, a copy offers to skip them, and says how to allow them', async () => {
    const { ok, copy, folders } = await startJobs({ guest, share: { symlinks: false } });
    const { questions, summary } = await ok(copy('d', 'share:/d'), () => ({ choice: 'skip', applyToAll: true }));
    expect(questions).toMatchObject([
      { kind: 'link', problem: { remedy: expect.stringContaining('VBoxManage setextradata') } },
    ]);
    expect(summary.skippedCount).toBe(2);
    expect(readTree(folders.share)).toEqual({ 'd/file': 'f' });
  });

  test('or to copy their targets, which a move then leaves alone', async () => {
    const { ok, copy, move, disk } = await startJobs({ guest, share: { symlinks: false } });
    await ok(copy('d', 'share:/d'), () => 'copy-target');
    expect(readTree(disk('share:/d'))).toEqual({ file: 'f', 'to-file': 'f', 'to-folder/x': 'x' });
    await ok(move('d/to-folder', 'share:/moved'), () => 'copy-target');
    expect([readTree(disk('share:/moved')), readTree(disk('far'))]).toEqual([{ x: 'x' }, { x: 'x' }]);
  });

  test('links that lead in a circle are not followed for ever', async () => {
    const circle = { 'a/up': { link: '.' }, 'a/to-b': { link: '../b' }, 'b/to-a': { link: '../a' } };
    const { run, copy } = await startJobs({ guest: circle, share: { symlinks: false } });
    const { summary } = await run(copy('a', 'share:/a'), () => 'copy-target');
    expect(summary.failures.map(({ code }) => code)).toEqual(['ELOOP', 'ELOOP']);
  });

  test('with nobody to ask, a forbidden link is a failure', async () => {
    const { run, copy } = await startJobs({ guest, share: { symlinks: false }, interactive: false });
    const { summary } = await run(copy('d', 'share:/d'));
    expect(summary).toMatchObject({ files: 1, failedCount: 2 });
  });
});

describe('one bad entry', () => {
  test('does not stop the rest, and a retry does only that one', async () => {
    const { run, finish, queue, copy, host, folders } = await startJobs({
      tree: { 'd/a': '1', 'd/bad': '2', 'd/c': '3' },
    });
    host.failCall({ name: 'READ', path: 'd/bad' }, STATUS.DEV_IO_ERROR);
    const first = await run(copy('share:/d', 'd'));
    expect(first).toMatchObject({
      state: 'failed',
      canRetry: true,
      failures: [expect.stringContaining('share:/d/bad')],
    });
    expect(readTree(folders.guest)).toEqual({ 'd/a': '1', 'd/c': '3' });
    const inodeBefore = fs.statSync(`${folders.guest}/d/a`).ino;

    expect(await finish(queue.retry(first.id))).toMatchObject({ state: 'done', canRetry: false });
    expect(readTree(folders.guest)).toEqual({ 'd/a': '1', 'd/bad': '2', 'd/c': '3' });
    expect(fs.statSync(`${folders.guest}/d/a`).ino).toBe(inodeBefore);
  });

  test('a folder that cannot be listed is not moved as an empty one', async () => {
    const { run, move, host, folders } = await startJobs({ tree: { 'd/shut/x': 'x', 'd/y': 'y' } });
    host.failCall({ name: 'LIST', path: 'd/shut' }, STATUS.DEV_IO_ERROR);
    expect((await run(move('share:/d', 'd'))).failures).toEqual([expect.stringContaining('share:/d/shut')]);
    expect([readTree(folders.share), readTree(folders.guest)]).toEqual([{ 'd/shut/x': 'x' }, { 'd/y': 'y' }]);
  });

  test('a read-only share is reported once', async () => {
    const { run, copy } = await startJobs({ guest: { 'd/a': '', 'd/b': '' }, share: { readOnly: true } });
    expect((await run(copy('d', 'share:/'))).failures).toEqual([expect.stringContaining('read-only')]);
  });

  test('a folder past the limit of entries is refused while it is listed', async () => {
    const { run, copy, place, directory } = await startJobs({ guest: { 'd/f': '' } });
    const { volume, path } = await place('d/f');
    const entries = Array(100_000).fill({ name: 'f', stat: await volume.lstat(path) });
    const endless = vi.spyOn(Folder.prototype, 'list').mockImplementation(async function* () {
      for (;;) yield { entries, problems: [] };
    });
    onTestFinished(() => endless.mockRestore());
    expect((await run(copy('d', 'share:/d'))).failures).toEqual([
      expect.stringContaining('limit of 2,000,000 entries'),
    ]);
    expect(readTree(directory)).toEqual({});
  });

  test('a path too long for the host is reported with its length', async () => {
    const deep = `${'n'.repeat(200)}/`.repeat(12);
    const guest = { [`d/${deep}f`]: 'far', 'd/near': 'near' };
    const { run, copy, disk } = await startJobs({ windows: true, guest, tree: { [deep]: null } });
    const { failures } = await run(copy('d', `share:/${deep}d`));
    expect(failures).toEqual([expect.stringMatching(/path is \d+ bytes long/)]);
    expect(fs.readFileSync(disk(`share:/${deep}d/near`), 'utf8')).toBe('near');
  });

  test('a tree past the limit of depth is refused there', async () => {
    const { run, copy } = await startJobs({ guest: { ['d/'.repeat(MAX_DEPTH + 2)]: null } });
    expect((await run(copy('d', 'e'))).failures).toEqual([expect.stringContaining(`limit of ${MAX_DEPTH} folders`)]);
  });
});

test('a file whose size says nothing is copied to its end', async () => {
  const { ok, copy, disk } = await startJobs();
  await ok(copy('/proc/version', 'share:/version'));
  expect(digestOf(disk('share:/version'))).toBe(digestOf('/proc/version'));
});
