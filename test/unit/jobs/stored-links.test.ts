import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseMountOptions } from '../../../electron/vboxsf/options/parse';
import { readTree } from '../../support/host';
import { HOST_KINDS } from '../../support/host-kinds';
import { startJobs } from '../../support/jobs';
import { linkFile, STORING_LINKS } from '../../support/link-files';

const REAL = { f: 'text', 'to-file': { link: 'f' }, 'to-folder': { link: '../far' } };
const STORED = { f: 'text', 'to-file': linkFile('f').toString(), 'to-folder': linkFile('../far').toString() };

const inFolder = (tree: object) => Object.fromEntries(Object.entries(tree).map(([name, is]) => [`d/${name}`, is]));

describe.each(Object.entries(HOST_KINDS))('on %s', (_, kind) => {
  const start = (setup: object) => startJobs({ ...STORING_LINKS, ...kind, ...setup });

  test('links are moved in, copied inside the host, moved out, and each is undone', async () => {
    const { ok, copy, move, disk, folders } = await start({ guest: inFolder(REAL), tree: { 'far/x': 'x' } });
    const movedIn = await ok(move('d', 'share:/d'));
    const copied = await ok(copy('share:/d', 'share:/e'));
    expect(copied.summary).toMatchObject({ files: 1, links: 2 });
    expect([readTree(disk('share:/d')), readTree(disk('share:/e'))]).toEqual([STORED, STORED]);
    const movedOut = await ok(move('share:/e', 'e'));
    expect(readTree(disk('e'))).toEqual(REAL);
    for (const { id } of [movedOut, movedIn]) await ok({ kind: 'undo', jobId: id });
    expect(readTree(folders.guest)).toEqual(inFolder(REAL));
    await ok({ kind: 'undo', jobId: (await ok(copy('share:/e', 'share:/g'))).id });
    expect(fs.readdirSync(folders.share).sort()).toEqual(['e', 'far']);
  });

  test('a link is trashed, restored and deleted itself', async () => {
    const { ok, at, disk, queue, folders } = await start({ tree: { ...inFolder(STORED), 'far/x': 'x' } });
    const trashed = await ok({ kind: 'trash', sources: [at('share:/d/to-folder')] });
    expect(fs.readdirSync(disk('share:/d'))).toEqual(['f', 'to-file']);
    await ok({ kind: 'undo', jobId: trashed.id });
    expect(readTree(disk('share:/d'))).toEqual(STORED);
    expect((await ok({ kind: 'delete', sources: [at('share:/d')] })).summary).toMatchObject({ files: 1, links: 2 });
    expect(readTree(folders.share)).toMatchObject({ 'far/x': 'x' });
    expect(queue.list().map(({ state }) => state)).not.toContain('failed');
  });

  test('from a share without the option, the file arrives as a link', async () => {
    const { ok, copy, move, disk, fs: engine, folders } = await start({});
    fs.writeFileSync(disk('other:/l'), linkFile('f'));
    await ok({ kind: 'undo', jobId: (await ok(copy('other:/l', 'share:/l', { verify: true }))).id });
    expect(readTree(folders.share)).toEqual({});
    const moved = await ok(move('other:/l', 'share:/l'));
    expect([await engine.readlink('/l'), readTree(folders.other)]).toEqual(['f', {}]);
    await ok({ kind: 'undo', jobId: moved.id });
    expect([readTree(folders.share), readTree(folders.other)]).toEqual([{}, { l: { link: 'f' } }]);
  });

  test('a link is not moved onto itself by way of a share that shows it as a file', async () => {
    const { run, move, addShare, folders } = await start({ tree: { l: linkFile('f') } });
    await addShare('twin', folders.share);
    const { ino } = fs.statSync(`${folders.share}/l`);
    await run(move('share:/l', 'twin:/l', { onConflict: 'overwrite' }));
    await run(move('twin:/l', 'share:/l', { onConflict: 'overwrite' }));
    expect([readTree(folders.share), fs.statSync(`${folders.share}/l`).ino]).toEqual([
      { l: linkFile('f').toString() },
      ino,
    ]);
  });

  test('a file replaces a link, not its target, and a link does not replace its own target', async () => {
    const { ok, run, copy, disk } = await start({ tree: inFolder(STORED), guest: { new: 'new' } });
    expect((await run(copy('share:/d/to-file', 'share:/d/f', { onConflict: 'overwrite' }))).state).toBe('failed');
    await ok(copy('new', 'share:/d/to-file', { onConflict: 'overwrite' }));
    expect(readTree(disk('share:/d'))).toEqual({ ...STORED, 'to-file': 'new' });
  });
});

test('the text of a link is flushed before it replaces anything, or its source goes', async () => {
  const guest = { l: { link: 'x' } };
  const { ok, copy, move, host } = await startJobs({ ...STORING_LINKS, guest, tree: { old: 'old' } });
  for (const request of [copy('l', 'share:/old', { onConflict: 'overwrite' }), move('l', 'share:/new')]) {
    host.resetStatistics();
    const renaming = host.holdCall({ name: 'RENAME' });
    const job = ok(request);
    await renaming.reached;
    expect(host.statistics().calls.FLUSH).toBe(1);
    renaming.release();
    await job;
  }
});

describe('where links are forbidden', () => {
  const setup = { share: { symlinks: false }, guest: inFolder(REAL) };

  test('a copy goes on once the option is turned on', async () => {
    const { queue, copy, mount, disk, when } = await startJobs(setup);
    const id = queue.add(copy('d', 'share:/d'));
    await when(id, ({ state }) => state === 'asking');
    const { question } = queue.snapshot(id)!;
    expect(question).toMatchObject({ targetShare: 'share', choices: expect.arrayContaining(['store-links']) });
    await mount.remount(parseMountOptions('mfsymlinks'));
    queue.answer(id, { questionId: question!.id, choice: 'store-links', applyToAll: true });
    expect([(await queue.finished(id)).state, readTree(disk('share:/d'))]).toEqual(['done', STORED]);
  });

  test('if it is still off, the question comes again without that choice', async () => {
    const { ok, copy } = await startJobs(setup);
    const { summary } = await ok(copy('d', 'share:/d'), ({ choices }) => ({
      choice: choices.includes('store-links' as never) ? 'store-links' : 'skip',
      applyToAll: true,
    }));
    expect(summary.skippedCount).toBe(2);
  });
});
