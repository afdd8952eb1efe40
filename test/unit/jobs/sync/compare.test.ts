import fs from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { STATUS } from '../../../../electron/shfl/status';
import { statEntry } from '../../../../electron/volumes/guest/statx';
import { listingCalls } from '../../../../electron/volumes/guest/system-calls';
import { HOST_KINDS, makeBrokenName, makeJunction } from '../../../support/host-kinds';
import { manyFiles } from '../../../support/jobs';
import { editUnseen, MIRROR, startPair, TWO_WAY } from '../../../support/sync';

const setTime = (path: string, seconds: number) => fs.utimesSync(path, seconds, seconds);

describe('a comparison', () => {
  it('names each kind of difference, in the order of the paths', async () => {
    const pair = await startPair({
      left: { 'here/x': '', newer: '1', older: '1', size: '1', type: '', link: { link: 'a' }, same: { link: 'a' } },
      right: { there: '', newer: '1', size: '22', 'type/y': '', link: { link: 'b' }, same: { link: 'a' } },
    });
    pair.write('right', { older: '1' });
    for (const side of ['left', 'right'] as const) setTime(pair.path(side, 'size'), 1e9);
    expect(Object.entries(await pair.kinds())).toEqual([
      ['here', 'only-left'],
      ['here/x', 'only-left'],
      ['link', 'different'],
      ['newer', 'left-newer'],
      ['older', 'right-newer'],
      ['size', 'different'],
      ['there', 'only-right'],
      ['type', 'other-type'],
      ['type/y', 'only-right'],
    ]);
    expect(await pair.kinds({ checksum: true, exclude: ['here', 'type/'] })).toEqual({
      link: 'different',
      size: 'different',
      there: 'only-right',
    });
  });

  it.each([
    [1_600_000_001.75, 1_600_000_002, undefined],
    [1_600_000_001.75, 1_600_000_000, undefined],
    [1_600_000_001.75, 1_600_000_001, undefined],
    [1_600_000_001.756, 1_600_000_001.75, undefined],
    [1_600_000_001.75, 1_600_000_001.25, 'left-newer'],
    [1_600_000_001.75, 1_600_000_003, 'right-newer'],
    [1_600_000_000, 1_600_000_002, 'right-newer'],
  ])('takes the times %d and %d for %s', async (left, right, kind) => {
    const pair = await startPair({ left: { a: '1' }, right: { a: '2' } });
    setTime(pair.path('left', 'a'), left);
    setTime(pair.path('right', 'a'), right);
    expect((await pair.kinds()).a).toBe(kind);
    expect(await pair.kinds({ checksum: true })).toEqual({ a: kind ?? 'different' });
    expect(await pair.sync()).toMatchObject({ copiedCount: 1 });
  });

  it.each(Object.entries(HOST_KINDS))('makes no call per file on a %s host, nor does a sync', async (_, behaviour) => {
    const pair = await startPair({ ...behaviour, left: manyFiles('top', 2, 40) });
    await pair.ok(pair.copy('left/top', 'share:/right/top'));
    // The engine asks once about each file that it has renamed on Windows.
    await pair.kinds();
    for (const work of [() => pair.kinds(), () => pair.sync(TWO_WAY), () => pair.sync(TWO_WAY)]) {
      pair.clock.advance(60_000);
      const calls = Object.values(await pair.callsDuring(work)).reduce((sum, count) => sum + count, 0);
      expect(calls).toBeLessThan(40);
    }
    expect(await pair.kinds()).toEqual({});
  });

  it('ends when it is told to', async () => {
    const pair = await startPair({ right: { 'a/b': '' } });
    const controller = new AbortController();
    const comparing = pair.queue.compare(pair.sides, { signal: controller.signal });
    controller.abort();
    await expect(comparing).rejects.toMatchObject({ code: 'ECANCELED' });
  });
});

describe('times', () => {
  it('does not copy again and again to a host that keeps no time', async () => {
    const pair = await startPair({ left: { a: 'a' } });
    pair.host.failCall(
      { name: 'INFORMATION', when: ({ parameters }) => !!(Number(parameters[2].value) & 1), times: Infinity },
      STATUS.ACCESS_DENIED,
    );
    await pair.sync();
    expect(fs.statSync(pair.path('right', 'a')).mtimeMs).not.toBe(fs.statSync(pair.path('left', 'a')).mtimeMs);
    expect(await pair.sync(TWO_WAY)).toMatchObject({ changes: [] });
    expect(await pair.kinds()).toEqual({});
  });

  it('takes neither a shift by an hour nor a new mode for an edit', async () => {
    const pair = await startPair({ left: { shifted: 'a', mode: 'b' } });
    await pair.sync(TWO_WAY);
    setTime(pair.path('right', 'shifted'), fs.statSync(pair.path('left', 'shifted')).mtimeMs / 1000 + 3600);
    fs.chmodSync(pair.path('right', 'mode'), 0o600);
    expect(await pair.sync(TWO_WAY)).toMatchObject({ changes: [] });
    pair.write('left', { shifted: 'A', mode: 'B' });
    expect(await pair.sync(TWO_WAY)).toMatchObject({ copiedCount: 2, conflicts: [] });
  });

  it('finds an edit that came within the grain of a coarse disk, and shows in no time at all', async () => {
    const pair = await startPair({ left: { a: '0' }, right: { a: '0' } });
    const nowS = Math.floor(Date.now() / 1000);
    for (const side of ['left', 'right'] as const) setTime(pair.path(side, 'a'), nowS);
    listingCalls.statEntry = (...parameters) => {
      const info = statEntry(...parameters);
      return info && { ...info, ctimeNs: info.mtimeNs };
    };
    onTestFinished(() => void (listingCalls.statEntry = statEntry));
    expect(await pair.sync(TWO_WAY)).toMatchObject({ changes: [] });
    editUnseen(pair.path('left', 'a'), '1');
    await pair.sync(TWO_WAY);
    for (const tree of pair.trees()) expect(Object.values(tree).sort()).toEqual(['0', '1']);
  });

  it('carries an edit that keeps size and time', async () => {
    const pair = await startPair({ left: { a: '0' } });
    await pair.sync(TWO_WAY);
    editUnseen(pair.path('right', 'a'), '1');
    await pair.sync(TWO_WAY);
    expect(pair.trees()).toEqual([{ a: '1' }, { a: '1' }]);
  });
});

describe.each([
  ['Windows', HOST_KINDS.Windows],
  ['macOS', HOST_KINDS.macOS],
])('names on a %s host', (_, behaviour) => {
  it('pairs two spellings, carries a new one across, and undoes that', async () => {
    const pair = await startPair({ ...behaviour, left: { 'Dir/File': 'x' }, right: { 'dir/file': 'x' } });
    expect(await pair.kinds({ checksum: true })).toEqual({});
    expect(await pair.sync(TWO_WAY)).toMatchObject({ changes: [] });
    fs.renameSync(pair.path('left', 'Dir/File'), pair.path('left', 'Dir/FILE'));
    pair.write('left', { 'Dir/FILE': 'edited' });
    fs.renameSync(pair.path('right', 'dir'), pair.path('right', 'DIR'));
    const before = pair.trees();
    const { id } = await pair.ok(pair.request(TWO_WAY));
    expect(pair.trees()).toEqual([{ 'DIR/FILE': 'edited' }, { 'DIR/FILE': 'edited' }]);
    expect(await pair.sync(TWO_WAY)).toMatchObject({ changes: [] });
    await pair.ok({ kind: 'undo', jobId: id });
    expect(pair.trees()).toEqual(before);
  });

  it('keeps what was agreed in a folder that is spelt anew, also in a run that has not been told of it', async () => {
    const pair = await startPair({ ...behaviour, left: { 'dir/a': 'a', 'dir/b': 'b' } });
    await pair.sync(TWO_WAY);
    fs.renameSync(pair.path('left', 'dir'), pair.path('left', 'Dir'));
    await pair.sync({ ...TWO_WAY, changedFolders: ['/'] });
    pair.remove('right', 'Dir/a');
    await pair.sync(TWO_WAY);
    expect(pair.trees()).toEqual([{ 'Dir/b': 'b' }, { 'Dir/b': 'b' }]);
  });

  it('reports a twin, and lets it neither replace nor be removed', async () => {
    const pair = await startPair({ ...behaviour, left: { makefile: 'first', Same: '1', same: '2' } });
    const twin = expect.stringContaining('takes its name for the same');
    expect((await pair.trySync(TWO_WAY)).failures).toEqual([twin]);
    pair.write('left', { Makefile: 'second' });
    const [left, right] = pair.trees();
    expect((await pair.trySync(TWO_WAY)).failures).toEqual([twin, twin]);
    expect(pair.trees()).toEqual([left, right]);
    expect(right).toMatchObject({ makefile: 'first' });
  });
});

it('pairs Unicode forms only where the host does', async () => {
  const trees = { left: { '\u00e9': 'x' }, right: { 'e\u0301': 'x' } };
  expect(await (await startPair({ ...trees, macos: true })).kinds({ checksum: true })).toEqual({});
  expect(Object.values(await (await startPair({ ...trees, windows: true })).kinds())).toEqual([
    'only-right',
    'only-left',
  ]);
});

describe('a Windows host', () => {
  it('gets all but the names that it forbids, which are never taken for deleted', async () => {
    const left = { a: 'a', 'a.': 'dot', 'x:y/in': 'in', 'aux.c': 'c' };
    const pair = await startPair({ windows: true, left });
    for (let runs = 0; runs < 2; runs++) expect((await pair.trySync(TWO_WAY)).failures).toHaveLength(3);
    expect(pair.trees()).toEqual([left, { a: 'a' }]);
  });

  it('leaves the guest its modes when it sends an edit', async () => {
    const pair = await startPair({ windows: true, left: { secret: '0' } });
    fs.chmodSync(pair.path('left', 'secret'), 0o700);
    await pair.sync(TWO_WAY);
    pair.write('right', { secret: '1' });
    await pair.sync(TWO_WAY);
    expect([pair.tree('left'), fs.statSync(pair.path('left', 'secret')).mode & 0o777]).toEqual([
      { secret: '1' },
      0o700,
    ]);
  });

  it('has its junctions skipped, and removed without what they lead to', async () => {
    const pair = await startPair({ windows: true, left: { 'real/a': 'a' } });
    await pair.sync();
    makeJunction(pair.path('right', 'junction'), 'real');
    expect((await pair.ok(pair.request(TWO_WAY))).skipped).toEqual([expect.stringContaining('junction')]);
    await pair.sync(MIRROR);
    expect(pair.trees()).toEqual([{ 'real/a': 'a' }, { 'real/a': 'a' }]);
  });

  it('has nothing taken for deleted that a broken name hides from its listing', async () => {
    const left = { 'dir/a': '', 'dir/mm': '', 'dir/mmm': '', 'dir/z': '' };
    const pair = await startPair({ windows: true, left });
    await pair.sync(TWO_WAY);
    makeBrokenName(pair.path('right', 'dir/m'));
    expect(await pair.trySync(TWO_WAY)).toMatchObject({ state: 'failed' });
    expect(pair.tree('left')).toEqual(left);
  });
});
