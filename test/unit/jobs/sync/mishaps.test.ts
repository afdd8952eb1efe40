// What a careless user does between two runs, and what a sync must then say.
import fs from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { FsError } from '../../../../electron/base/errors';
import { proposeActions } from '../../../../electron/jobs/sync/plan';
import { STATUS } from '../../../../electron/shfl/status';
import { newHiddenName } from '../../../../electron/vboxsf/calls/hide';
import { Drafts } from '../../../../electron/vboxsf/stored-links/drafts';
import { Folder } from '../../../../electron/volumes/folder';
import { manyFiles } from '../../../support/jobs';
import { MIRROR, startPair, TWO_WAY } from '../../../support/sync';

it('does not see the files that a mount keeps under hidden names', async () => {
  const right = { a: 'a', [newHiddenName()]: 'open', [new Drafts().newName()]: 'draft' };
  const pair = await startPair({ left: { a: 'a' }, right });
  await pair.sync(TWO_WAY);
  await pair.sync(MIRROR);
  expect(pair.trees()).toEqual([{ a: 'a' }, right]);
});

it('still carries a deletion across after a listing has once failed on the entry', async () => {
  const pair = await startPair({ left: { stays: 's', pruned: 'p' }, right: {} });
  await pair.sync(TWO_WAY);
  pair.remove('right', 'pruned');
  const { list } = Folder.prototype;
  const patchy = vi.spyOn(Folder.prototype, 'list').mockImplementation(async function* (...given) {
    for await (const { entries } of list.apply(this, given)) {
      const problems = [new FsError('EIO', { operation: 'list' })];
      yield { entries: entries.filter(({ name }) => name !== 'pruned'), problems };
    }
  });
  expect((await pair.trySync(TWO_WAY)).state).toBe('failed');
  patchy.mockRestore();
  await pair.sync(TWO_WAY);
  expect(pair.trees()).toEqual([{ stays: 's' }, { stays: 's' }]);
});

it('says what a first one-way sync replaces that is newer, or of another type', async () => {
  const pair = await startPair({ left: { newer: '0', older: '1', 'type/a': 'a' }, right: { older: '0', type: 'f' } });
  pair.write('right', { newer: 'edit' });
  const { warnings } = (await pair.ok(pair.request())).summary;
  expect(warnings.map(({ path }) => path).sort()).toEqual(['share:/right/newer', 'share:/right/type']);
});

describe('a trash that turns out to be of no use', () => {
  const right = { replaced: 'old', removed: 'old', 'dir/removed': 'old' };
  async function start() {
    const pair = await startPair({ left: { replaced: 'new' }, right });
    pair.host.failCall(
      { name: 'CREATE', when: ({ paths }) => paths[0]?.endsWith('.trashinfo'), times: Infinity },
      STATUS.ACCESS_DENIED,
    );
    return pair;
  }

  it('is told of', async () => {
    const pair = await start();
    const { warnings } = (await pair.ok(pair.request(MIRROR))).summary;
    expect(warnings).toMatchObject([{ cause: expect.stringContaining('3 entries are gone for good') }]);
  });

  it('destroys nothing where it was promised', async () => {
    const pair = await start();
    const comparison = await pair.compare();
    const plan = { comparison, actions: proposeActions(comparison, { direction: 'to-right', ...MIRROR }) };
    const { failures } = await pair.trySync({ plan, trashPromisedOn: ['right'] });
    expect(failures).toEqual(Array(3).fill(expect.stringContaining('trash')));
    expect(pair.tree('right')).toEqual(right);
  });
});

describe('a side whose files have all been written anew', () => {
  const checkedIn = { ...manyFiles('src', 1, 10), edited: 'old' };
  const work = { edited: 'work', untracked: 'work' };
  type Pair = Awaited<ReturnType<typeof startPair>>;
  async function start() {
    const pair = await startPair({ left: { ...checkedIn, ...work } });
    await pair.sync(TWO_WAY);
    return pair;
  }
  function touchAll(pair: Pair) {
    for (const path of Object.keys(pair.tree('right')).map((name) => pair.path('right', name))) {
      const ctimeOf = () => fs.statSync(path, { bigint: true }).ctimeNs;
      for (const before = ctimeOf(); ctimeOf() === before;) fs.chmodSync(path, 0o600);
    }
  }
  function restore(pair: Pair) {
    touchAll(pair);
    pair.write('right', { edited: 'old' });
    fs.utimesSync(pair.path('right', 'edited'), 1e9, 1e9);
  }

  it.each([
    ['cloned again', (pair: Pair) => pair.write('right', checkedIn)],
    ['restored from a backup', restore],
  ])('counts as replaced when it was %s', async (_, mishap) => {
    const pair = await start();
    pair.remove('right', 'untracked');
    mishap(pair);
    const { stops } = (await pair.trySync(TWO_WAY)).summary.sync!;
    expect(stops).toMatchObject([{ kind: 'replaced', side: 'right' }]);
    expect(await pair.sync({ ...TWO_WAY, confirmed: stops })).toMatchObject({ removedCount: 0 });
    expect(Object.values(pair.tree('left')).filter((text) => text === 'work')).toHaveLength(2);
    expect(await pair.sync(TWO_WAY)).toMatchObject({ changes: [] });
  });

  it('does not when only their change times have moved, or one has stayed', async () => {
    const pair = await start();
    touchAll(pair);
    pair.write('right', { edited: 'more work' });
    expect(await pair.sync(TWO_WAY)).toMatchObject({ copiedCount: 1 });
    pair.write('right', checkedIn);
    expect(await pair.sync(TWO_WAY)).toMatchObject({ stops: [], conflicts: [] });
  });
});
