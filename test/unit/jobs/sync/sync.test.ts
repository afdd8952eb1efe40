import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { describe, expect, it } from 'vitest';
import { choose, proposeActions, totalsOf } from '../../../../electron/jobs/sync/plan';
import { HOST_KINDS } from '../../../support/host-kinds';
import { editUnseen, MIRROR, startPair, TWO_WAY } from '../../../support/sync';

const TREE = { 'a.txt': 'a', 'dir/b.txt': 'b', 'dir/deep/c.txt': 'c', empty: null, link: { link: 'dir' } };

describe.each(Object.entries(HOST_KINDS))('on a %s host', (_, behaviour) => {
  it('copies a tree, and then has nothing to do or to write', async () => {
    const pair = await startPair({ ...behaviour, left: TREE });
    expect(await pair.sync()).toMatchObject({ copiedCount: 7, removedCount: 0 });
    expect(pair.tree('right')).toEqual(TREE);
    expect(await pair.kinds()).toEqual({});
    const stored = fs.readFileSync(pair.stateFile(), 'utf8');
    expect(await pair.sync(TWO_WAY)).toMatchObject({ changes: [] });
    expect(fs.readFileSync(pair.stateFile(), 'utf8')).toBe(stored);
  });

  it('carries edits, creations and deletions both ways, through the trash', async () => {
    const pair = await startPair({ ...behaviour, left: TREE });
    await pair.sync(TWO_WAY);
    pair.write('left', { 'new/n.txt': 'n', 'dir/b.txt': 'B' });
    pair.write('right', { 'a.txt': 'A' });
    pair.remove('right', 'dir/deep');
    pair.remove('left', 'link');
    await pair.sync(TWO_WAY);
    const level = { 'a.txt': 'A', 'dir/b.txt': 'B', 'new/n.txt': 'n', empty: null };
    expect(pair.trees()).toEqual([level, level]);
    expect(pair.trash('left')).toEqual({ 'a.txt': 'a', 'deep/c.txt': 'c' });
    expect(pair.trash('right')).toEqual({ 'b.txt': 'b', link: { link: 'dir' } });
  });

  it('undoes a run, and does not take the undo for a deletion', async () => {
    const pair = await startPair({ ...behaviour, left: { ...TREE, both: '0', kind: 'file' } });
    await pair.sync(TWO_WAY);
    pair.remove('left', 'kind');
    pair.write('left', { 'new/n.txt': 'n', 'a.txt': 'A', both: 'left', 'kind/k': 'k' });
    pair.write('right', { both: 'right' });
    pair.remove('right', 'dir');
    const before = pair.trees();
    const { id } = await pair.ok(pair.request(TWO_WAY));
    expect(await pair.ok({ kind: 'undo', jobId: id })).toMatchObject({ redoKind: undefined });
    expect(pair.trees()).toEqual(before);
    expect(await pair.sync(TWO_WAY)).toMatchObject({ removedCount: 0 });
    expect(pair.tree('left')).toMatchObject({ 'new/n.txt': 'n', 'a.txt': 'A' });
  });
});

describe('one way', () => {
  it('replaces what differs, and removes extras only when told to', async () => {
    const pair = await startPair({ left: { a: 'new', b: 'b' }, right: { a: 'old', 'extra/x': 'x' } });
    await pair.sync();
    expect(pair.tree('right')).toEqual({ a: 'new', b: 'b', 'extra/x': 'x' });
    await pair.sync(MIRROR);
    expect(pair.trees()).toEqual([pair.tree('left'), { a: 'new', b: 'b' }]);
    expect(pair.trash('right')).toEqual({ a: 'old', 'extra/x': 'x' });
  });

  it('says so when it replaces an edit of the target', async () => {
    const pair = await startPair({ left: { a: '0', b: '0' } });
    await pair.sync();
    pair.write('right', { a: 'edit' });
    pair.write('left', { a: '1', b: '1' });
    const { warnings } = (await pair.ok(pair.request())).summary;
    expect(warnings).toMatchObject([{ path: 'share:/right/a', cause: expect.stringContaining('in the trash') }]);
    expect(pair.trash('right')).toEqual({ a: 'edit', b: '0' });
  });

  it('replaces a folder that has entries by a file only when it may delete', async () => {
    const pair = await startPair({ left: { x: 'file', 'y/in': 'in' }, right: { 'x/in': 'in', y: 'file' } });
    expect((await pair.trySync()).failures).toEqual([expect.stringContaining('does not remove')]);
    expect(pair.tree('right')).toEqual({ 'x/in': 'in', 'y/in': 'in' });
    await pair.sync(MIRROR);
    expect(pair.tree('right')).toEqual(pair.tree('left'));
  });

  it('changes and stores nothing in a dry run', async () => {
    const pair = await startPair({ left: { a: 'a' }, right: { b: 'b' } });
    const { changes } = await pair.sync({ ...MIRROR, isDryRun: true });
    expect(changes.map(({ path, action }) => `${action} ${path}`)).toEqual(['copy-to-right /a', 'remove-right /b']);
    expect(pair.tree('right')).toEqual({ b: 'b' });
    expect(fs.readdirSync(pair.home)).toEqual([]);
  });

  it('never writes through a link that stands where the source has a folder', async () => {
    const pair = await startPair({ left: { 'dir/a': 'a' }, right: { dir: { link: 'real' }, 'real/keep': 'keep' } });
    await pair.sync();
    expect(pair.tree('right')).toEqual({ 'dir/a': 'a', 'real/keep': 'keep' });
  });

  it('skips a pipe, and reports a link that the share forbids', async () => {
    const pair = await startPair({ share: { symlinks: false }, left: { a: 'a', link: { link: 'a' } } });
    execFileSync('mkfifo', [pair.path('left', 'pipe')]);
    const { failures, skipped, questions } = await pair.trySync();
    expect({ failures, skipped, questions }).toEqual({
      failures: [expect.stringContaining('mfsymlinks')],
      skipped: [expect.stringContaining('a pipe')],
      questions: [],
    });
    expect(pair.tree('right')).toEqual({ a: 'a' });
  });
});

describe('two-way', () => {
  it('keeps both versions of what both have changed, and neither twice', async () => {
    const pair = await startPair({ left: { 'a.txt': '0', same: '0', 'a (conflict).txt': 'older' } });
    await pair.sync(TWO_WAY);
    pair.write('left', { 'a.txt': 'L', same: '1' });
    pair.write('right', { 'a.txt': 'R', same: '1' });
    const { conflicts } = await pair.sync(TWO_WAY);
    expect(conflicts).toEqual([{ path: '/a.txt', keptAs: '/a (conflict 2).txt', keptFrom: 'left' }]);
    const level = { 'a.txt': 'R', 'a (conflict 2).txt': 'L', 'a (conflict).txt': 'older', same: '1' };
    expect(pair.trees()).toEqual([level, level]);
    expect(await pair.sync(TWO_WAY)).toMatchObject({ changes: [] });
  });

  it('keeps both of two new files that agree in size and time', async () => {
    const pair = await startPair();
    await pair.sync(TWO_WAY);
    for (const side of ['left', 'right'] as const) {
      pair.write(side, { a: side[0] });
      fs.utimesSync(pair.path(side, 'a'), 1e9, 1e9);
    }
    expect((await pair.sync(TWO_WAY)).conflicts).toHaveLength(1);
  });

  it('lets an edit beat a deletion, also one that keeps size and time', async () => {
    const pair = await startPair({ left: { 'dir/edited': '0', 'dir/unseen': '0', 'dir/old': '0', stay: '' } });
    await pair.sync(TWO_WAY);
    pair.remove('left', 'dir');
    pair.write('right', { 'dir/edited': '1', 'dir/sub/new': 'n' });
    editUnseen(pair.path('right', 'dir/unseen'), '1');
    await pair.sync(TWO_WAY);
    const level = { 'dir/edited': '1', 'dir/unseen': '1', 'dir/sub/new': 'n', stay: '' };
    expect(pair.trees()).toEqual([level, level]);
  });

  it('keeps a folder with a new entry beside the file that has taken its place', async () => {
    const pair = await startPair({ left: { 'x/old': 'old', 'y/old': 'old' } });
    await pair.sync(TWO_WAY);
    for (const name of ['x', 'y']) pair.remove('left', name);
    pair.write('left', { x: 'file', y: 'file' });
    pair.write('right', { 'x/new': 'new' });
    await pair.sync(TWO_WAY);
    const level = { 'x/new': 'new', 'x (conflict)': 'file', y: 'file' };
    expect(pair.trees()).toEqual([level, level]);
  });

  it('has one state for a pair in either order, and runs two syncs of it in turn', async () => {
    const pair = await startPair({ left: { a: 'a', b: 'b' } });
    await pair.sync(TWO_WAY);
    pair.remove('right', 'a');
    pair.write('left', { c: 'c' });
    const turned = { ...TWO_WAY, left: pair.sides.right, right: pair.sides.left };
    const outcomes = await Promise.all([pair.sync(turned), pair.sync(turned), pair.sync(TWO_WAY)]);
    expect(outcomes.flatMap(({ changes }) => changes)).toHaveLength(2);
    expect(pair.trees()).toEqual([pair.tree('right'), { b: 'b', c: 'c' }]);
  });

  it('neither deletes what is left out, nor what went while it was', async () => {
    const pair = await startPair({ left: { 'dir/a': 'a', 'dir/x.log': 'x', 'y.log': 'y', stay: '' } });
    await pair.sync(TWO_WAY);
    pair.remove('left', 'dir');
    pair.remove('left', 'y.log');
    for (let runs = 0; runs < 2; runs++) await pair.sync({ ...TWO_WAY, exclude: ['*.log'] });
    expect(pair.trees()).toEqual([{ stay: '' }, { 'dir/x.log': 'x', 'y.log': 'y', stay: '' }]);
    await pair.sync(TWO_WAY);
    expect(pair.tree('left')).toEqual({ 'dir/x.log': 'x', 'y.log': 'y', stay: '' });
  });

  it('looks only at the changed folders, and passes over what is held back', async () => {
    const pair = await startPair({ left: { 'a/b/one': '0', 'a/b/held': '0', 'c/two': '0' } });
    await pair.sync(TWO_WAY);
    pair.write('left', { 'a/b/one': '1', 'a/b/held': '1', 'a/b/new/three': '1', 'c/two': '1' });
    await pair.sync({ ...TWO_WAY, changedFolders: ['/a/b', '/gone'], heldBack: ['/a/b/held'] });
    expect(pair.tree('right')).toEqual({ 'a/b/one': '1', 'a/b/held': '0', 'a/b/new/three': '1', 'c/two': '0' });
    expect(await pair.sync(TWO_WAY)).toMatchObject({ copiedCount: 2, conflicts: [] });
  });

  it('goes on without a damaged state, removing nothing, and refuses a newer one', async () => {
    const pair = await startPair({ left: { a: 'a', b: 'b' } });
    await pair.sync(TWO_WAY);
    pair.remove('left', 'a');
    fs.writeFileSync(
      pair.stateFile(),
      fs.readFileSync(pair.stateFile(), 'utf8').replace('"a/b"', '"a"').replace('"b/a"', '"a"'),
    );
    expect(await pair.sync(TWO_WAY)).toMatchObject({ copiedCount: 1, removedCount: 0 });
    expect(pair.notices).toHaveLength(1);
    fs.writeFileSync(pair.stateFile(), '{"version":2}');
    pair.write('left', { c: 'c' });
    expect((await pair.trySync(TWO_WAY)).failures).toEqual([expect.stringContaining('A newer Gangway')]);
    expect(fs.readFileSync(pair.stateFile(), 'utf8')).toBe('{"version":2}');
    expect(await pair.kinds()).toEqual({ c: 'only-left' });
  });
});

describe('a plan that the user has seen', () => {
  it('follows turned and cleared arrows, and serves once', async () => {
    const pair = await startPair({ left: { a: 'left', 'dir/x': 'x', 'dir/y': 'y' }, right: { a: 'right', b: 'b' } });
    const comparison = await pair.compare();
    const actions = proposeActions(comparison, { direction: 'to-right' });
    const indexOf = (path: string) => comparison.differences.findIndex((one) => one.path === path);
    choose(comparison, actions, indexOf('/a'), 'copy-to-left');
    choose(comparison, actions, indexOf('/dir'), 'skip');
    choose(comparison, actions, indexOf('/dir/y'), 'copy-to-right');
    const plan = { comparison, actions };
    expect(totalsOf(plan)).toMatchObject({ 'copy-to-left': { count: 1, bytes: 5 }, 'copy-to-right': { count: 2 } });
    await pair.sync({ plan });
    expect(pair.trees()).toEqual([
      { a: 'right', 'dir/x': 'x', 'dir/y': 'y' },
      { a: 'right', b: 'b', 'dir/y': 'y' },
    ]);
    expect(await pair.trySync({ plan })).toMatchObject({
      failures: [expect.stringContaining('again')],
      canRetry: false,
    });
  });

  it.each(['with', 'without'])('touches nothing that has changed since, %s a trash', async (trash) => {
    const right = { replaced: '0', unseen: '0', removed: '0', 'grown/a': '0', 'edited/sub/a': '0', back: '0' };
    const pair = await startPair({ left: { replaced: 'new', unseen: 'new', made: 'new' }, right });
    if (trash === 'without') fs.writeFileSync(pair.disk(`share:/.Trash-${process.getuid!()}`), '');
    const comparison = await pair.compare();
    const plan = { comparison, actions: proposeActions(comparison, { direction: 'to-right', ...MIRROR }) };
    const since = { replaced: '1', removed: '1', made: '1', 'grown/b': '1', 'edited/sub/a': '1' };
    pair.write('right', since);
    pair.write('left', { back: '0' });
    editUnseen(pair.path('right', 'unseen'), '1');
    const { summary } = await pair.trySync({ plan });
    expect(summary.failures.map(({ code }) => code)).toEqual(Array(7).fill('ESTALE'));
    expect(pair.tree('right')).toMatchObject({ ...since, unseen: '1', back: '0' });
  });
});
