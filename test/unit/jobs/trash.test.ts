import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { formatTrashInfo, parseTrashInfo } from '../../../electron/jobs/trash/trash-info';
import { readTree, writeTree } from '../../support/host';
import { startJobs, type JobsSetup } from '../../support/jobs';

const SHARE_TRASH = `.Trash-${process.getuid!()}`;

async function startWithTrash(setup: JobsSetup = {}) {
  const jobs = await startJobs(setup);
  /** The machine's other disks may have trashes of their own. */
  const listed = async () => {
    const { entries, problems } = await jobs.queue.trash.list(['share']);
    expect(problems).toEqual([]);
    return entries.filter(({ location }) => location.share !== null || location.path.startsWith(jobs.home));
  };
  const all = async () => (await listed()).map(({ location }) => location);
  return {
    ...jobs,
    listed,
    all,
    trash: (...names: string[]) => jobs.ok({ kind: 'trash', sources: names.map(jobs.at) }),
  };
}

describe.each([
  ['the guest', '', {}],
  ['a share', 'share:/', {}],
  ['a share of a Windows host', 'share:/', { windows: true }],
])('the trash of %s', (_, top, kind) => {
  const trashFolder = (jobs) => (top ? join(jobs.directory, SHARE_TRASH) : join(jobs.home, 'Trash'));

  test('holds entries as the specification says, and gives them back', async () => {
    const jobs = await startWithTrash(kind);
    const { ok, at, disk, trash, listed, all, queue } = jobs;
    const tree = { 'ä 100%.txt': 'text', 'dir/x': 'x', link: { link: 'dir' } };
    writeTree(disk(`${top}d`), tree);
    expect(await queue.trash.whyNot(at(`${top}d/dir`))).toBeUndefined();
    expect(fs.existsSync(trashFolder(jobs))).toBe(false);
    await trash(`${top}d/ä 100%.txt`, `${top}d/dir`, `${top}d/link`);

    expect(readTree(join(trashFolder(jobs), 'files'))).toEqual(tree);
    expect(fs.readFileSync(join(trashFolder(jobs), 'info/ä 100%.txt.trashinfo'), 'utf8').split('\n')).toEqual([
      '[Trash Info]',
      `Path=${top ? 'd' : disk('d')}/%C3%A4%20100%25.txt`,
      expect.stringMatching(/^DeletionDate=\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d$/),
      '',
    ]);
    expect(await listed()).toContainEqual(
      expect.objectContaining({ original: at(`${top}d/ä 100%.txt`), type: 'file', sizeBytes: 4 }),
    );

    fs.rmdirSync(disk(`${top}d`));
    await ok({ kind: 'restore', sources: await all(), onConflict: 'fail' });
    expect(readTree(disk(`${top}d`))).toEqual(tree);
    expect(readTree(trashFolder(jobs))).toEqual({ files: null, info: null });
  });

  test('keeps many of one name apart, restores over nothing unasked, and can be emptied', async () => {
    const jobs = await startWithTrash(kind);
    const { ok, run, disk, trash, all } = jobs;
    const name = 'n'.repeat(250);
    const paths = Array.from({ length: 12 }, (_, index) => `${index}/${name}`);
    writeTree(disk(`${top}d`), Object.fromEntries(paths.map((path) => [path, path])));
    await trash(...paths.map((path) => `${top}d/${path}`));
    expect(Object.values(readTree(join(trashFolder(jobs), 'files'))).sort()).toEqual(paths.sort());

    writeTree(disk(`${top}d`), { [paths[0]]: 'newcomer' });
    expect((await run({ kind: 'restore', sources: await all(), onConflict: 'fail' })).summary).toMatchObject({
      files: 11,
      failedCount: 1,
    });
    await ok({ kind: 'purge', sources: await all() });
    expect(readTree(disk(`${top}d`))[paths[0]]).toBe('newcomer');
    expect(readTree(trashFolder(jobs))).toEqual({ files: null, info: null });
  });
});

test('another disk of the guest gets a trash at its top', async () => {
  const { queue, at, place } = await startJobs();
  const folder = fs.mkdtempSync('/dev/shm/gangway-');
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  expect(await queue.trash.whyNot(at(folder))).toBeUndefined();
  expect((await queue.trash.canFor(await place(folder))).folder.path).toBe(`/dev/shm/${SHARE_TRASH}`);
});

test.each([
  ['a read-only share', { share: { readOnly: true } }, 'f', /read-only/],
  ['the top of a share', {}, '', /top of the share/],
  ['the trash itself', { tree: { [`${SHARE_TRASH}/files/x`]: '' } }, SHARE_TRASH, /part of the trash/],
  ['a trash that is a file', { tree: { f: '', [SHARE_TRASH]: '' } }, 'f', /no trash/],
  ['a trash that is a link', { tree: { f: '', away: null, [SHARE_TRASH]: { link: 'away' } } }, 'f', /no trash/],
])('it is known beforehand that %s will not do', async (_, setup, name, words) => {
  const { queue, run, at, directory } = await startJobs({ tree: { f: '' }, ...setup });
  const before = readTree(directory);
  expect((await queue.trash.whyNot(at(`share:/${name}`)))?.cause).toMatch(words);
  expect((await run({ kind: 'trash', sources: [at(`share:/${name}`)] })).state).toBe('failed');
  expect(readTree(directory)).toEqual(before);
});

test('a busy file leaves no info behind', async () => {
  const { ok, at, host, disk, directory } = await startJobs({ windows: true, tree: { f: 'held' } });
  host.holdFile(disk('share:/f'));
  await ok({ kind: 'trash', sources: [at('share:/f')] }, () => 'skip');
  expect(readTree(directory)).toEqual({ f: 'held', [`${SHARE_TRASH}/files`]: null, [`${SHARE_TRASH}/info`]: null });
});

test('an info file that is missing, damaged or points outside restores to the top of the share', async () => {
  const infos = { up: 'Path=../../x', absolute: 'Path=/home/me/.profile', bytes: 'Path=%ff', damaged: '' };
  const { listed, disk } = await startWithTrash({ tree: { [`${SHARE_TRASH}/files/orphan`]: '' } });
  for (const [name, line] of Object.entries(infos)) {
    writeTree(disk(`share:/${SHARE_TRASH}`), {
      [`files/${name}`]: '',
      [`info/${name}.trashinfo`]: `[Trash Info]\n${line}\n`,
    });
  }
  expect((await listed()).map(({ original }) => original.path).sort()).toEqual([
    '/absolute',
    '/bytes',
    '/damaged',
    '/orphan',
    '/up',
  ]);
});

test('only entries of a trash can be purged', async () => {
  const { run, at, directory } = await startJobs({ tree: { 'files/x': 'x' } });
  expect((await run({ kind: 'purge', sources: [at('share:/files/x')] })).state).toBe('failed');
  expect(readTree(directory)).toEqual({ 'files/x': 'x' });
});

test('any path and time survive an info file', () => {
  const date = new Date('2024-07-01T12:34:56Z');
  fc.assert(
    fc.property(fc.string({ unit: 'binary', minLength: 1 }), (path) => {
      expect(parseTrashInfo(formatTrashInfo(path, date))).toEqual({ path, deletedAtMs: date.getTime() });
    }),
  );
});
