// The ways in which the option `metadata` could open a file to more users than anybody meant.
import disk, { constants } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { storeBirthTime } from '../../../electron/host/systems/windows/attributes';
import { namesIn, outcomeOf, withFile, writeText } from '../../support/engine';
import { HOST_KINDS } from '../../support/host-kinds';
import { give, mountWithMetadata, ownershipIn, shown } from '../../support/metadata';

describe.for(['Linux', 'macOS'] as const)('on a %s host', (kind) => {
  const mounted = (tree = {}) => mountWithMetadata({ ...HOST_KINDS[kind], tree });

  test('what is made private without the guest keeping it is private in the guest too', async () => {
    const { fs, onDisk, anotherProcess } = await mounted({ given: '' });
    await give(fs, 'given', 0o2775);
    await fs.mkdir('folder', 0o755);
    await writeText(fs, 'made', '');
    await (await anotherProcess('nometadata')).fs.chmod('made', 0o600);
    disk.chmodSync(onDisk('given'), 0o640);
    disk.chmodSync(onDisk('folder'), 0o700);
    await namesIn(fs, '/');
    const all = await Promise.all(['given', 'folder', 'made'].map((name) => shown(fs, name)));
    expect(all).toEqual(['2770 7:8', '700 0:0', '600 0:0']);
    await fs.chmod('made', 0o644);
    expect(await shown(fs, 'made')).toBe('644 0:0');
  });

  test('a folder that is made to be entered but not read stays so', async () => {
    const { fs } = await mounted();
    await fs.mkdir('d', 0o711);
    expect(await shown(fs, 'd')).toBe('711 0:0');
  });

  test("the mode of an editor's temporary file is not taken for a chmod", async () => {
    const { fs, onDisk } = await mounted({ f: '' });
    await give(fs, 'f', 0o755);
    disk.writeFileSync(onDisk('f.tmp'), 'new', { mode: 0o600 });
    disk.renameSync(onDisk('f.tmp'), onDisk('f'));
    expect([await shown(fs, 'f'), await shown(fs, 'f')]).toEqual(['755 7:8', '755 7:8']);
  });
});

test.for(['removed', 'replaced'])('an open file that is %s on Windows is private where it waits', async (how) => {
  const tree = { 'private/f': 'secret', 'private/new': '' };
  const { fs, anotherProcess } = await mountWithMetadata({ windows: true, tree });
  await Promise.all([give(fs, 'private', 0o700), give(fs, 'private/f', 0o644)]);
  const other = (await anotherProcess()).fs;
  await withFile(fs, 'private/f', constants.O_RDONLY, async (file) => {
    await (how === 'removed' ? fs.unlink('private/f') : fs.rename('private/new', 'private/f'));
    const [hidden] = await namesIn(other, '/');
    expect([hidden, await shown(other, hidden)]).toEqual([expect.stringContaining('unlinked'), '600 0:0']);
    expect([await namesIn(fs, '/'), ownershipIn(await file.stat())]).toEqual([['private'], '644 7:8']);
    expect(await outcomeOf(fs.lstat(hidden))).toBe('ENOENT');
  });
});

test('such a file that a crash has left stays private when it is renamed back', async () => {
  const left = '.gangway-unlinked-0123456789ab';
  const { fs } = await mountWithMetadata({ windows: true, tree: { [left]: 'secret' } });
  await fs.rename(left, 'key');
  expect(await shown(fs, 'key')).toBe('600 0:0');
});

test.for(['untouched', 'just written', 'changed in the guest'])(
  'a deletion is not taken for a save because a neighbour, %s, was born in the same tick',
  async (neighbour) => {
    const { fs, onDisk, directory } = await mountWithMetadata({ windows: true, tree: { tool: '', 'tool.c': '' } });
    for (const name of ['tool', 'tool.c']) storeBirthTime(onDisk(name), 10n ** 18n);
    disk.utimesSync(onDisk('tool.c'), 1e9, 1e9);
    await give(fs, 'tool', 0o4750);
    if (neighbour === 'just written') disk.appendFileSync(onDisk('tool.c'), 'text');
    if (neighbour === 'changed in the guest') await give(fs, 'tool.c', 0o600);
    disk.rmSync(onDisk('tool'));
    const aMinuteLater = new Date(Date.now() + 60_000);
    if (neighbour === 'untouched') disk.utimesSync(directory, aMinuteLater, aMinuteLater);
    await namesIn(fs, '/');
    disk.writeFileSync(onDisk('tool'), 'a stranger');
    expect(await shown(fs, 'tool')).toMatch(/^7\d\d 0:0$/);
  },
);
