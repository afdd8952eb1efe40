import fs from 'node:fs';
import { describe, expect, it } from 'vitest';
import { STATUS } from '../../../../electron/shfl/status';
import { manyFiles } from '../../../support/jobs';
import { MIRROR, startPair, TWO_WAY } from '../../../support/sync';

const TREE = { a: 'a', 'dir/b': 'b' };

describe('a sync stops', () => {
  type Pair = Awaited<ReturnType<typeof startPair>>;
  const moveAway = (pair: Pair) => fs.renameSync(pair.path('right', ''), pair.disk('share:/away'));

  it.each([
    ['missing', moveAway, TREE],
    ['replaced', (pair: Pair) => (moveAway(pair), pair.write('right', { c: 'c' })), { ...TREE, c: 'c' }],
    ['emptied', (pair: Pair) => (pair.remove('right', 'a'), pair.remove('right', 'dir')), {}],
  ])('for as long as a side is %s, until that is confirmed', async (kind, mishap, level) => {
    const pair = await startPair({ left: TREE });
    await pair.sync(TWO_WAY);
    mishap(pair);
    await pair.trySync(TWO_WAY);
    const { state, summary } = await pair.trySync(TWO_WAY);
    expect([state, summary.sync!.stops]).toMatchObject(['failed', [{ kind, side: 'right' }]]);
    expect(pair.tree('left')).toEqual(TREE);
    await pair.sync({ ...TWO_WAY, confirmed: summary.sync!.stops });
    expect(pair.trees()).toEqual([level, level]);
    expect(await pair.sync(TWO_WAY)).toMatchObject({ stops: [], changes: [] });
  });

  it('before an empty source empties the target, also the first time', async () => {
    const pair = await startPair({ right: TREE });
    expect((await pair.trySync(MIRROR)).summary.sync!.stops).toMatchObject([{ kind: 'emptied', removedCount: 2 }]);
    expect(pair.tree('right')).toEqual(TREE);
  });

  it('before most of a side goes, counting what it has not looked at, and again if that has grown', async () => {
    const pair = await startPair({ left: { ...manyFiles('a', 1, 11), ...manyFiles('b', 1, 12), c: '' } });
    await pair.sync();
    pair.remove('left', 'a');
    const onlyTop = { ...MIRROR, changedFolders: ['/'] };
    expect(await pair.sync({ ...onlyTop, isDryRun: true })).toMatchObject({ stops: [] });
    pair.remove('left', 'b');
    const { stops } = (await pair.trySync(onlyTop)).summary.sync!;
    expect(stops).toMatchObject([{ kind: 'most-removed', side: 'right', removedCount: 23, fileCount: 24 }]);
    pair.write('right', { late: '' });
    expect(await pair.trySync({ ...MIRROR, confirmed: stops })).toMatchObject({ state: 'failed' });
    expect(Object.keys(pair.tree('right'))).toHaveLength(25);
  });
});

it('makes a missing target the first time, and never a missing source', async () => {
  const pair = await startPair({ left: TREE });
  await pair.sync({ right: pair.at('share:/right/new') });
  expect(pair.tree('right')).toEqual({ 'new/a': 'a', 'new/dir/b': 'b' });
  for (const rules of [MIRROR, TWO_WAY]) {
    const { failures } = await pair.trySync({ ...rules, left: pair.at('slip'), confirmed: 'all' });
    expect(failures).toEqual([expect.stringContaining('is missing')]);
  }
});

it('never takes a folder that it cannot list for empty, nor removes one that holds such a folder', async () => {
  const left = { 'shut/a': 'a', 'gone/shut/b': 'b', 'gone/c': 'c' };
  const pair = await startPair({ left });
  await pair.sync(TWO_WAY);
  pair.remove('left', 'gone');
  const when = ({ paths }: { paths: string[] }) => paths[0]?.endsWith('shut');
  pair.host.failCall({ name: 'LIST', when, times: Infinity }, STATUS.ACCESS_DENIED);
  expect((await pair.trySync(TWO_WAY)).failures).toHaveLength(2);
  expect(pair.trees()).toEqual([{ 'shut/a': 'a' }, { 'shut/a': 'a', 'gone/shut/b': 'b' }]);
  pair.host.clearCallFaults();
  await pair.sync(TWO_WAY);
  expect(pair.trees()).toEqual([{ 'shut/a': 'a' }, { 'shut/a': 'a' }]);
});

it('sees neither trash folders nor temporary files, nor its own state', async () => {
  const pair = await startPair({ left: { a: 'a', '.gw-0123456789-0': '', '.Trash-1000/files/x': '' } });
  await pair.sync(MIRROR);
  expect(pair.tree('right')).toEqual({ a: 'a' });
  await pair.sync({ left: pair.at(pair.home) });
  expect(pair.tree('right')).toEqual({ a: 'a' });
});

describe.each([
  ['Linux', false],
  ['Windows', true],
])('on a %s host a sync refuses', (_, windows) => {
  it.each([
    ['share:/right', 'share:/right'],
    ['share:/right/dir', 'share:/right'],
    ['share:/right', 'share:/right/new'],
    ['share:/right/dir', 'inner:/'],
    ['share:/right', 'inner:/'],
    ['inner:/', 'share:/'],
    ['share:/right', 'inner:/new'],
    ['$DISK', 'inner:/'],
  ])('%s and %s', async (...names) => {
    const pair = await startPair({ windows, right: TREE });
    await pair.addShare('inner', pair.path('right', 'dir'));
    const [left, right] = names.map((name) => pair.at(name.replace('$DISK', pair.path('right', ''))));
    const { failures } = await pair.trySync({ left, right, ...MIRROR, confirmed: 'all' });
    expect(failures).toEqual([expect.stringContaining('overlap')]);
    expect(pair.tree('right')).toEqual(TREE);
  });
});

it('refuses a share that hides its links', async () => {
  const pair = await startPair({ options: 'follow_symlinks', left: TREE });
  expect((await pair.trySync()).failures).toEqual([expect.stringContaining('follow_symlinks')]);
});
