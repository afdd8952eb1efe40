// Jobs on hosts that take several spellings for one name, alter some, or allow longer ones than the guest.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readTree } from '../../support/host';
import { HOST_KINDS, makeBrokenName } from '../../support/host-kinds';
import { startJobs } from '../../support/jobs';

const { Windows, macOS } = HOST_KINDS;
const overwrite = { onConflict: 'overwrite' } as const;

describe.each([
  ['Windows', Windows, 'notes', 'Notes'],
  ['macOS', macOS, 'notes', 'Notes'],
  ['macOS', macOS, 'caf\u00e9', 'cafe\u0301'],
])('on %s, another spelling (%#)', (_, host, one, two) => {
  test('is no place for a copy, and is a new name for a move', async () => {
    const { run, ok, copy, move, folders } = await startJobs({ ...host, tree: { [one]: 'text' } });
    expect((await run(copy(`share:/${one}`, `share:/${two}`, overwrite))).failures).toEqual([
      expect.stringContaining('the same file'),
    ]);
    await ok(move(`share:/${one}`, `share:/${two}`, overwrite));
    expect(readTree(folders.share)).toEqual({ [two]: 'text' });
  });

  test('of a folder does not let a move lose what it holds', async () => {
    const tree = { [`${one}/f`]: 'text' };
    const { run, move, folders } = await startJobs({ ...host, tree });
    await run(move(`share:/${one}/f`, `share:/${two}/f`, overwrite));
    await run(move(`share:/${one}`, `share:/${two}/inside`, overwrite));
    expect(readTree(folders.share)).toEqual(tree);
  });

  test('in the same move replaces nothing', async () => {
    const guest = { [`d/${one}`]: 'one', [`d/${two}`]: 'two', 'd/CAFE\u0301': 'three' };
    const { run, move, folders } = await startJobs({ ...host, guest, interactive: false });
    await run(move('d', 'share:/d', overwrite));
    const contents = [folders.guest, folders.share].flatMap((folder) => Object.values(readTree(folder)));
    expect(contents.filter(Boolean).sort()).toEqual(['one', 'three', 'two']);
  });
});

describe('on Windows', () => {
  const long = `${'語'.repeat(200)}.txt`;

  test('a stored x. is never taken for the x beside it', async () => {
    const tree = { 'd/x': 'plain', 'd/x.': 'dotted' };
    const { run, move, at, folders } = await startJobs({ ...Windows, tree, interactive: false });
    expect((await run({ kind: 'delete', sources: [at('share:/d/x.')] })).failures).toEqual([
      expect.stringContaining('Windows drops a dot'),
    ]);
    expect(readTree(folders.share)).toEqual(tree);
    expect((await run(move('share:/d', 'd'))).failures).toHaveLength(1);
    expect(readTree(folders.share)['d/x.']).toBe('dotted');
    expect(readTree(folders.guest)).toEqual({ 'd/x': 'plain' });
  });

  test('a name over 255 bytes is copied, kept beside its copy, and refused by the guest', async () => {
    const { ok, run, copy, folders } = await startJobs({ ...Windows, tree: { [long]: 'text' }, interactive: false });
    await ok(copy(`share:/${long}`, `share:/${long}`, { onConflict: 'rename' }));
    expect(readTree(folders.share)).toEqual({ [long]: 'text', [long.replace('.txt', ' (2).txt')]: 'text' });
    expect((await run(copy(`share:/${long}`, long))).failures).toEqual([expect.stringMatching(/name.* long/)]);
    expect(readTree(folders.guest)).toEqual({});
  });

  test.each([long, `${'x'.repeat(244)}.${'y'.repeat(10)}`])('a long name goes to the trash (%#)', async (name) => {
    const { ok, at, folders } = await startJobs({ ...Windows, tree: { [name]: 'text' } });
    await ok({ kind: 'trash', sources: [at(`share:/${name}`)] });
    const files = Object.entries(readTree(folders.share)).filter(([, content]) => content === 'text');
    expect(files).toEqual([[expect.stringContaining('/files/'), 'text']]);
  });

  test('a move takes what it can see of a folder with a broken name, and leaves the folder', async () => {
    const { run, move, disk, folders } = await startJobs({
      ...Windows,
      tree: { 'd/a': 'a', 'd/zebra': 'z' },
      interactive: false,
    });
    const broken = makeBrokenName(disk('share:/d/m'), 'kept');
    expect((await run(move('share:/d', 'd'))).failures).toEqual([expect.stringContaining('not valid Unicode')]);
    expect([readTree(folders.guest), fs.readFileSync(broken, 'utf8')]).toEqual([
      { 'd/a': 'a', 'd/zebra': 'z' },
      'kept',
    ]);
  });
});
