// A second run ends with the tree that one run would have made, and takes for its own only what the journal says is.
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { MiB } from '../../../electron/base/units';
import { STATUS } from '../../../electron/shfl/status';
import { readTree, writeTree } from '../../support/host';
import { HOST_KINDS } from '../../support/host-kinds';
import { patternedBytes, startJobs, type JobsSetup } from '../../support/jobs';

const modeOf = (path: string) => fs.statSync(path).mode & 0o7777;

async function startOnCommandLine(setup: JobsSetup) {
  const jobs = await startJobs({ ...setup, interactive: false });
  /** Runs a request that fails at the matching call, and so leaves its journal. */
  const cutShort = async (request, match) => {
    jobs.host.failCall({ ...match, times: Infinity }, STATUS.DEV_IO_ERROR);
    expect((await jobs.run(request)).state).toBe('failed');
    jobs.host.clearCallFaults();
    expect(jobs.journals()).toHaveLength(1);
  };
  const editJournal = (change) => {
    const path = join(jobs.journalFolder, jobs.journals()[0], 'journal.json');
    fs.writeFileSync(path, JSON.stringify({ ...JSON.parse(fs.readFileSync(path, 'utf8')), ...change }));
  };
  return { ...jobs, cutShort, editJournal };
}

test('a folder that was merged with keeps its mode, and one that was made gets that of its source', async () => {
  const tree = { 'd/private/a': 'a', 'd/new/late': 'late' };
  const { cutShort, ok, copy, disk, journals } = await startOnCommandLine({ tree, guest: { 'd/private': null } });
  for (const path of ['d', 'd/private']) fs.chmodSync(disk(path), 0o700);
  for (const path of ['d', 'd/private', 'd/new']) fs.chmodSync(disk(`share:/${path}`), 0o555);
  await cutShort(copy('share:/d', 'd'), { name: 'READ', path: 'd/new/late' });
  await ok(copy('share:/d', 'd'));
  expect(['d', 'd/private', 'd/new'].map((path) => modeOf(disk(path)))).toEqual([0o700, 0o700, 0o555]);
  expect([readTree(disk('d')), journals()]).toEqual([readTree(disk('share:/d')), []]);
});

test('"keep both" keeps each once, also a file that is the same on both sides', async () => {
  const [tree, guest] = [
    { 'd/same': 's', 'd/other': 'new', 'd/late': 'l' },
    { 'd/same': 's', 'd/other': 'old', 'd/late': 'l' },
  ];
  const { cutShort, ok, copy, disk } = await startOnCommandLine({ tree, guest });
  for (const path of ['d/late', 'share:/d/late']) fs.utimesSync(disk(path), 1000, 1000);
  const request = copy('share:/d', 'd', { onConflict: 'rename' });
  await cutShort(request, { name: 'READ', path: 'd/late' });
  await ok(request);
  expect(fs.readdirSync(disk('d'))).toEqual(['late', 'late (2)', 'other', 'other (2)', 'same', 'same (2)']);
});

test('a resumed move does not remove a source for a file that only looks like its copy', async () => {
  const { cutShort, run, move, disk } = await startOnCommandLine({ tree: { f: patternedBytes(5 * MiB) } });
  fs.utimesSync(disk('share:/f'), 1000, 1000);
  await cutShort(move('share:/f', 'f'), { name: 'REMOVE' });
  fs.writeFileSync(disk('f'), 'edited', { flag: 'r+' });
  fs.utimesSync(disk('f'), 1000, 1000);
  expect((await run(move('share:/f', 'f'))).summary.failures).toMatchObject([{ code: 'EEXIST' }]);
  expect(fs.existsSync(disk('share:/f'))).toBe(true);
});

test('a resumed move gives its folder the time that it had before it was emptied', async () => {
  const { cutShort, ok, move, disk } = await startOnCommandLine({ tree: { 'd/a': 'a', 'd/late': 'l' } });
  fs.utimesSync(disk('share:/d'), 1000, 1000);
  await cutShort(move('share:/d', 'd'), { name: 'READ', path: 'd/late' });
  await ok(move('share:/d', 'd'));
  expect(fs.statSync(disk('d')).mtimeMs).toBe(1_000_000);
});

test('after a power cut a torn copy is mended, and one that was edited since is a conflict', async () => {
  const tree = { 'd/torn': 'whole', 'd/holed': 'whole', 'd/edited': 'whole', 'd/late': 'l' };
  const { cutShort, editJournal, run, copy, disk, folders } = await startOnCommandLine({ tree });
  await cutShort(copy('share:/d', 'd'), { name: 'READ', path: 'd/late' });
  editJournal({ bootId: 'earlier' });
  writeTree(disk('d'), { torn: 'wh', holed: 'w\0\0le', edited: 'mine' });
  expect((await run(copy('share:/d', 'd'))).summary.failures).toMatchObject([
    { code: 'EEXIST', path: 'share:/d/edited' },
  ]);
  expect(readTree(folders.guest)).toEqual({ ...tree, 'd/edited': 'mine' });
});

test('a run of some of the items leaves the journal of the others', async () => {
  const { cutShort, ok, at, journals, folders } = await startOnCommandLine({ tree: { a: 'a', b: 'b', c: 'c' } });
  const copying = (...names: string[]) => ({
    kind: 'copy' as const,
    items: names.map((name) => ({ source: at(`share:/${name}`), target: at(name) })),
    onConflict: 'fail' as const,
  });
  await cutShort(copying('a', 'b', 'c'), { name: 'READ', path: /^[bc]$/ });
  await ok(copying('b'));
  expect(journals()).toHaveLength(1);
  await ok(copying('a', 'b', 'c'));
  expect([readTree(folders.guest), journals()]).toEqual([{ a: 'a', b: 'b', c: 'c' }, []]);
});

test('a transfer that version 1 began is finished: its partial file, its folder beside another, and what had arrived', async () => {
  const big = patternedBytes(9 * MiB);
  const { newQueue, at, disk, host, journalFolder, journals } = await startJobs({
    guest: { 'd/big': big, 'd/done': 'done', 'd/sub/rest': 'rest' },
    tree: {
      'd/theirs': 't',
      'd (2)/done': 'done',
      'd (2)/sub': null,
      'd (2)/.gw-00000000aa-1': big.subarray(0, 8 * MiB),
      'd (2)/.gw-00000000aa-2': 'r',
    },
  });
  for (const path of ['d/done', 'share:/d (2)/done']) fs.utimesSync(disk(path), 1000, 1000);
  const { size, mtimeNs, ctimeNs } = fs.statSync(disk('d/big'), { bigint: true });
  const stored = {
    version: 1,
    request: { kind: 'move', items: [{ source: at('d'), target: at('share:/d') }], onConflict: 'ask' },
    startedAtMs: Date.now(),
    bootId: fs.readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim(),
    folders: [{ named: at('share:/d'), entered: at('share:/d (2)') }],
    partials: [
      {
        source: at('d/big'),
        target: at('share:/d (2)/big'),
        temporaryName: '.gw-00000000aa-1',
        doneBytes: 8 * MiB,
        sourceVersion: `${size} ${mtimeNs} ${ctimeNs}`,
      },
    ],
    nextSerial: 2,
  };
  writeTree(journalFolder, { '00000000aa/journal.json': JSON.stringify(stored) });
  const queue = newQueue();
  queue.onChange(({ id, question }) => question && queue.cancel(id));
  expect((await queue.finished(await queue.resumeInterrupted('00000000aa'))).state).toBe('done');

  expect(fs.readFileSync(disk('share:/d (2)/big')).equals(big)).toBe(true);
  fs.rmSync(disk('share:/d (2)/big'));
  expect(readTree(disk('share:/'))).toEqual({ 'd/theirs': 't', 'd (2)/done': 'done', 'd (2)/sub/rest': 'rest' });
  expect([fs.existsSync(disk('d')), journals(), host.statistics().calls.WRITE]).toEqual([false, [], 2]);
});

describe.each(['Windows', 'macOS'])('names that are one on %s', (kind) => {
  test('do not replace each other when the move is run again', async () => {
    const guest = { 'd/Makefile': 'upper', 'd/makefile': 'lower' };
    const { run, move, disk } = await startOnCommandLine({ guest, ...HOST_KINDS[kind] });
    const request = move('d', 'share:/d', { onConflict: 'overwrite' });
    expect([(await run(request)).state, (await run(request)).state]).toEqual(['failed', 'failed']);
    const contents = [disk('d'), disk('share:/d')].flatMap((top) => Object.values(readTree(top)));
    expect(contents.sort()).toEqual(['lower', 'upper']);
  });

  test('are not skipped in silence if they are folders', async () => {
    const guest = { 'd/Docs/x': 'x', 'd/docs/y': 'y' };
    const { run, copy } = await startOnCommandLine({ guest, ...HOST_KINDS[kind] });
    const { failures } = await run(copy('d', 'share:/d', { onConflict: 'skip' }));
    expect(failures).toEqual([expect.stringContaining('counts as the same')]);
  });

  test('do not let a link replace the file that it names', async () => {
    const { run, move, disk } = await startOnCommandLine({ tree: { notes: 'only', x: null }, ...HOST_KINDS[kind] });
    fs.symlinkSync(disk('share:/Notes'), disk('share:/x/notes'));
    expect((await run(move('share:/x/notes', 'share:/notes', { onConflict: 'overwrite' }))).state).toBe('failed');
    expect(readTree(disk('share:/')).notes).toBe('only');
  });
});

test('a resumed move does not take its source, reached through another share, for the copy', async () => {
  const { run, move, addShare, disk, journalFolder } = await startOnCommandLine({ tree: { 'd/only': 'only' } });
  await addShare('inner', disk('share:/d'));
  const request = move('share:/d/only', 'inner:/only');
  const stored = { version: 1, request, startedAtMs: Date.now(), bootId: '', folders: [], partials: [], nextSerial: 0 };
  writeTree(journalFolder, { '00000000aa/journal.json': JSON.stringify(stored) });
  expect((await run(request)).failures).toEqual([expect.stringContaining('are the same file')]);
  expect(readTree(disk('share:/d'))).toEqual({ only: 'only' });
});
