// Names that the target would refuse or alter are found before anything is changed, and never reach another entry.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import type { Question } from '../../../electron/jobs/types';
import { STATUS } from '../../../electron/shfl/status';
import { readTree } from '../../support/host';
import { HOST_KINDS } from '../../support/host-kinds';
import { startJobs, type JobsSetup } from '../../support/jobs';

const onWindows = (setup: JobsSetup) => startJobs({ ...HOST_KINDS.Windows, ...setup });
const REPLACING = { replaceNames: true };
const ASKING = { onConflict: 'ask' } as const;
const forAll = (choice: 'skip' | 'replace-characters') => () => ({ choice, applyToAll: true });
const asName = (question: Question) => question as Extract<Question, { kind: 'name' }>;

describe('with nobody to ask', () => {
  test.each(['a:b', 'tab\there', 'dot.', 'space ', 'nul', 'Aux.c'])('%j deep down refuses the move', async (name) => {
    const { run, move, disk, journals } = await onWindows({
      guest: { 'd/fine': '1', [`d/x/y/${name}`]: '2' },
      interactive: false,
    });
    const before = readTree(disk('d'));
    const { state, summary } = await run(move('d', 'share:/d'));
    expect([state, summary.failures]).toMatchObject(['failed', [{ code: 'EINVAL', path: `share:/d/x/y/${name}` }]]);
    expect([readTree(disk('d')), readTree(disk('share:/')), journals()]).toEqual([before, {}, []]);
  });

  test('the refusal counts all and names the first ten', async () => {
    const guest = Object.fromEntries(Array.from({ length: 25 }, (_, index) => [`d/${index}?`, '']));
    const { run, copy } = await onWindows({ guest, interactive: false });
    const { failures, summary } = await run(copy('d', 'share:/d'));
    expect(failures).toEqual([expect.stringContaining('25 names cannot be used there')]);
    expect(summary.unfitNames).toHaveLength(10);
  });

  test('an item that needs only a rename stays too', async () => {
    const { run, at, disk } = await onWindows({ tree: { near: 'n', to: null }, guest: { 'd/a:b': '' } });
    const items = [
      { source: at('share:/near'), target: at('share:/to/near') },
      { source: at('d'), target: at('share:/to/d') },
    ];
    expect((await run({ kind: 'move', items, onConflict: 'fail' })).state).toBe('failed');
    expect(readTree(disk('share:/'))).toEqual({ near: 'n', to: null });
  });

  test('a rename names the cause and a name that would do', async () => {
    const { run, at, disk } = await onWindows({ tree: { f: 'f', a_b: 'taken' } });
    const { failures } = await run({ kind: 'rename', source: at('share:/f'), name: 'a:b' });
    expect(failures).toEqual([expect.stringMatching(/does not allow ":".*“a_b \(2\)”/)]);
    expect(readTree(disk('share:/'))).toEqual({ f: 'f', a_b: 'taken' });
  });

  test('a Linux host takes them all', async () => {
    const guest = { 'a:b': '1', 'dot.': '2', nul: '3' };
    const { ok, copy, disk } = await startJobs({ guest });
    await ok(copy('.', 'share:/d'));
    expect(readTree(disk('share:/d'))).toEqual(guest);
  });
});

describe('a replaced name', () => {
  test.each(['fail', 'overwrite', 'newer', 'skip', 'rename'] as const)(
    'takes neither a name of the target nor one of the job, under %s',
    async (onConflict) => {
      const guest = { 'd/a:b': 'colon', 'd/a?b': 'query', 'd/A_b': 'own', 'd/x|y/in': 'new', 'd/x.': 'dot' };
      const tree = { 'd/a_b (2)': 'there', 'd/x_y/in': 'old', 'd/x': 'plain' };
      const { ok, copy, disk } = await onWindows({ guest, tree });
      const { summary } = await ok(copy('d', 'share:/d', { onConflict, ...REPLACING }));
      const { 'a_b (3)': third, 'a_b (4)': fourth, ...rest } = readTree(disk('share:/d'));
      expect([third, fourth].sort()).toEqual(['colon', 'query']);
      expect(rest).toMatchObject({ A_b: 'own', 'a_b (2)': 'there', x: 'plain', x_: 'dot' });
      expect(rest).toMatchObject({ 'x_y/in': 'old', 'x_y (2)/in': 'new' });
      expect(summary.renamedCount).toBe(4);
    },
  );

  test('leaves alone a name that another item brings to the same folder', async () => {
    const { ok, at, disk } = await onWindows({ guest: { 'one/a:b/f': '1', 'two/a_b/f': '2' }, tree: { to: null } });
    const items = ['one', 'two'].map((name) => ({ source: at(name), target: at('share:/to') }));
    await ok({ kind: 'copy', items, onConflict: 'overwrite', ...REPLACING });
    expect(readTree(disk('share:/to'))).toMatchObject({ 'a_b/f': '2', 'a_b (2)/f': '1' });
  });

  test('gives way to a file that takes it during the copy', async () => {
    const { host, queue, finish, copy, disk } = await onWindows({ guest: { 'a:b': 'ours' } });
    const held = host.holdCall({ name: 'WRITE' });
    const id = queue.add(copy('./a:b', 'share:/a:b', { onConflict: 'overwrite', ...REPLACING }));
    await held.reached;
    fs.writeFileSync(disk('share:/a_b'), 'theirs');
    held.release();
    expect((await finish(id)).failures).toEqual([]);
    expect(readTree(disk('share:/'))).toEqual({ a_b: 'theirs', 'a_b (2)': 'ours' });
  });

  test.each(['copy', 'move'] as const)('is kept by the second run of a %s', async (kind) => {
    const guest = { 'd?/a:b': '1', 'd?/a_b': '2', 'd?/x|y/early': '3', 'd?/x|y/late*': 'late' };
    const jobs = await onWindows({ guest, interactive: false });
    const { host, run, ok, disk, journals } = jobs;
    const request = jobs[kind]('d?', 'share:/d?', REPLACING);
    host.failCall({ name: 'RENAME', nth: 4, times: Infinity }, STATUS.DEV_IO_ERROR);
    expect((await run(request)).state).toBe('failed');
    host.clearCallFaults();
    await ok(request);
    const files = Object.entries(readTree(disk('share:/'))).filter(([, content]) => content !== null);
    const expected = { 'd_/a_b (2)': '1', 'd_/a_b': '2', 'd_/x_y/early': '3', 'd_/x_y/late_': 'late' };
    expect([Object.fromEntries(files), journals()]).toEqual([expected, []]);
    expect(fs.existsSync(disk('d?'))).toBe(kind === 'copy');
  });

  test('is put into a link that only the second run moves', async () => {
    const guest = { 'd/a:b': '1', 'd/link': { link: 'a:b' } };
    const { host, run, ok, move, disk } = await onWindows({ guest, interactive: false });
    host.failCall({ name: 'SYMLINK' }, STATUS.DEV_IO_ERROR);
    expect((await run(move('d', 'share:/d', REPLACING))).state).toBe('failed');
    await ok(move('d', 'share:/d', REPLACING));
    expect(readTree(disk('share:/d'))).toEqual({ a_b: '1', link: { link: 'a_b' } });
  });

  test.each(['copy', 'move'] as const)('goes again when the %s is undone', async (kind) => {
    const guest = { 'd?/a:b': '1', 'd?/a_b': '2', 'd?/x|y/nul': '3', 'd?/link': { link: 'a:b' } };
    const jobs = await onWindows({ guest });
    const { ok, disk } = jobs;
    const before = readTree(disk('.'));
    const { id } = await ok(jobs[kind]('d?', 'share:/d?', REPLACING));
    await ok({ kind: 'undo', jobId: id });
    expect([readTree(disk('.')), readTree(disk('share:/'))]).toEqual([before, {}]);
  });

  test('is put into relative links that lead through it, and a link that cannot be mended is warned of', async () => {
    const links = { 'd/sub/deep': { link: '../a:b/./nul' }, 'd/broken': { link: 'absent.' }, 'd/up': { link: '..' } };
    const { ok, copy, disk } = await onWindows({ guest: { 'd/a:b/nul': 'meant', 'd/a_b/nul_': 'other', ...links } });
    const { summary } = await ok(copy('d', 'share:/d', REPLACING));
    expect(fs.readFileSync(disk('share:/d/sub/deep'), 'utf8')).toBe('meant');
    expect(summary.warnings).toMatchObject([{ path: 'share:/d/broken', cause: expect.stringContaining('“absent.”') }]);
  });
});

describe('the user', () => {
  const guest = { 'd/fine': '0', 'd/a:b': '1', 'd/x|y/in?': '2' };

  test('is asked before anything is changed, and may cancel', async () => {
    const { run, move, disk } = await onWindows({ guest });
    const before = readTree(disk('d'));
    const { state, questions } = await run(move('d', 'share:/d', ASKING));
    expect([state, questions]).toMatchObject(['cancelled', [{ kind: 'name', proposal: 'a_b', othersCount: 2 }]]);
    expect([readTree(disk('d')), readTree(disk('share:/'))]).toEqual([before, {}]);
  });

  test('replaces all with one answer', async () => {
    const { ok, move, disk } = await onWindows({ guest });
    const { questions } = await ok(move('d', 'share:/d', ASKING), forAll('replace-characters'));
    expect(questions).toHaveLength(1);
    expect(readTree(disk('share:/d'))).toMatchObject({ fine: '0', a_b: '1', 'x_y/in_': '2' });
  });

  test('skips a folder with all that is in it, and it stays at the source', async () => {
    const { ok, move, disk } = await onWindows({ guest });
    const { questions, summary } = await ok(move('d', 'share:/d', ASKING), () => 'skip');
    expect([questions.length, summary.skippedCount]).toEqual([2, 2]);
    expect(readTree(disk('share:/d'))).toEqual({ fine: '0' });
    expect(readTree(disk('d'))).toMatchObject({ 'a:b': '1', 'x|y/in?': '2' });
  });

  test('is asked again until the name is sound and free', async () => {
    const { ok, copy, disk } = await onWindows({ guest: { 'd/a:b': '1', 'd/fine': '2' }, tree: { 'd/there': '3' } });
    const typed = ['con', 'FINE', 'there', '../up', 'mine'];
    await ok(copy('d', 'share:/d', ASKING), (question) =>
      question.kind === 'name' ? { choice: 'use-name', name: typed.shift() } : 'merge',
    );
    expect(readTree(disk('share:/d'))).toEqual({ mine: '1', fine: '2', there: '3' });
  });

  test("is asked about a name in what is copied in a link's stead", async () => {
    const { host, ok, copy, disk } = await onWindows({ guest: { 'real/a:b': '1', link: { link: 'real' } } });
    host.failCall({ name: 'SYMLINK' }, STATUS.WRITE_PROTECT);
    await ok(copy('link', 'share:/link', ASKING), ({ kind }) =>
      kind === 'link' ? 'copy-target' : 'replace-characters',
    );
    expect(readTree(disk('share:/link'))).toEqual({ a_b: '1' });
  });

  test('shortens a Windows name that is too long for the guest, and undoes that', async () => {
    const long = `${'語'.repeat(100)}.txt`;
    const { ok, move, disk } = await onWindows({ guest: { f: 'data' }, tree: { d: null } });
    await ok(move('f', `share:/d/${long}`));
    const before = readTree(disk('share:/'));
    const { id, questions } = await ok(move('share:/d', 'd', ASKING), () => 'replace-characters');
    expect(asName(questions[0]).cause).toContain('304 bytes');
    expect(readTree(disk('d'))).toEqual({ [`${'語'.repeat(83)}.txt`]: 'data' });
    await ok({ kind: 'undo', jobId: id });
    expect(readTree(disk('share:/'))).toEqual(before);
  });
});
