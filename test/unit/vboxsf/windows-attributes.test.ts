// On a Windows host: listings that are out of date, modes that are made up, and DOS bits.
import disk, { constants } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { explain } from '../../../electron/base/explain';
import { DOS } from '../../../electron/shfl/protocol';
import type { FileSystem } from '../../../electron/vboxsf/file-system';
import { mountShare, outcomeOf, readAt, readText, withFile } from '../../support/engine';
import { dosBitsOf, setDosBits } from '../../support/host-kinds';
import { writeOnHost } from '../../support/host-writer';

const { O_APPEND, O_CREAT, O_RDONLY, O_RDWR, O_WRONLY, X_OK } = constants;
const SOME_TIME_NS = 10n ** 18n;

const onWindows = (tree = {}, options = 'ttl=5000') => mountShare({ windows: true, tree, options });

async function listedSize(fs: FileSystem, wanted: string) {
  let sizeBytes;
  for await (const { entries } of fs.list('/'))
    sizeBytes ??= entries.find(({ name }) => name === wanted)?.stat.sizeBytes;
  return sizeBytes;
}

describe('a listing that is out of date', () => {
  test('leaves the size, time, pages and end of an open file alone', async () => {
    const { fs, mount, onDisk, callsDuring } = await onWindows();
    await withFile(fs, '/db', O_RDWR | O_CREAT, async (file) => {
      await file.writeThrough(Buffer.from('page one'), 0);
      const { mtimeNs, ino } = await file.stat();
      await readAt(file);
      await listedSize(mount.as({ maxAgeMs: Infinity }), 'db');
      expect(mount.recall(ino)!.stat).toMatchObject({ sizeBytes: 8, mtimeNs });
      expect(await listedSize(fs, 'db')).toBe(8);
      expect(await callsDuring(async () => expect(await readAt(file)).toBe('page one'))).toEqual({});
      await withFile(fs, '/db', O_WRONLY | O_APPEND, async (log) => {
        await listedSize(fs, 'db');
        await log.write(Buffer.from('!'), 0);
        expect(await readAt(file)).toBe('page one!');
      });
    });
    expect(disk.readFileSync(onDisk('db'), 'utf8')).toBe('page one!');
  });

  test('does not undo what we wrote and closed, while a host program holds the file', async () => {
    const mounted = await onWindows({ log: 'old' });
    const { fs } = mounted;
    await writeOnHost(mounted.host, 'log', '');
    await withFile(fs, '/log', O_WRONLY, (file) => file.write(Buffer.from('longer'), 0));
    expect(await listedSize(fs, 'log')).toBe(6);
    expect((await fs.stat('/log')).sizeBytes).toBe(6);
  });

  test('does not keep a reader from seeing what a host program adds', async () => {
    const { fs, host, clock } = await onWindows({ log: 'a' });
    await withFile(fs, '/log', O_RDONLY, async (file) => {
      await readAt(file);
      await writeOnHost(host, 'log', 'b');
      clock.advance(5000);
      await listedSize(fs, 'log');
      expect(await readAt(file)).toBe('ab');
    });
  });

  test('never tells a stat that a file is empty, nor an open how long it is', async () => {
    const { fs, host } = await onWindows({ empty: '', short: 'a' });
    for (const name of ['empty', 'short']) await writeOnHost(host, name, 'more');
    expect(await listedSize(fs, 'empty')).toBe(0);
    expect((await fs.stat('/empty')).sizeBytes).toBe(4);
    expect(await readText(fs, '/short')).toBe('amore');
    expect([await listedSize(fs, 'empty'), await listedSize(fs, 'short')]).toEqual([4, 5]);
  });

  test('is no answer to a caller that wants the host asked, however the two overlap', async () => {
    const { fs, mount, host } = await onWindows({ log: 'a' });
    await writeOnHost(host, 'log', 'more');
    const answer = host.holdCall({ path: 'log' }, 'after');
    const stat = mount.as({ maxAgeMs: 0 }).stat('/log');
    await answer.reached;
    await listedSize(fs, 'log');
    answer.release();
    expect((await stat).sizeBytes).toBe(5);
  });
});

test('a listing still shows changes on the host, and spares each stat a call', async () => {
  const { fs, onDisk, clock, callsDuring } = await onWindows({ known: 'a', other: 'b', unseen: 'c' });
  for (const path of ['/known', '/other']) await fs.stat(path);
  disk.writeFileSync(onDisk('known'), 'changed');
  clock.advance(5000);
  expect(await listedSize(fs, 'known')).toBe(7);
  expect(await callsDuring(() => Promise.all(['/known', '/other', '/unseen'].map((path) => fs.stat(path))))).toEqual(
    {},
  );
});

describe('modes and DOS bits', () => {
  test('a file stays runnable after every answer of a handle', async () => {
    const { fs } = await onWindows({ run: '#!/bin/sh' });
    expect((await fs.setattr('/run', { mode: 0o755 })).mode & 0o777).toBe(0o777);
    await withFile(fs, '/run', O_RDWR, async (file) => {
      for (const stat of [await file.stat(), await file.truncate(2)]) expect(stat.mode & 0o777).toBe(0o777);
    });
    await fs.access('/run', X_OK);
  });

  test('a file that is open for reading takes a time and a mode', async () => {
    const { fs, onDisk } = await onWindows({ file: '' });
    await withFile(fs, '/file', O_RDONLY, (file) => file.setattr({ mode: 0o444, mtimeNs: SOME_TIME_NS }));
    expect(disk.statSync(onDisk('file')).mtimeMs).toBe(1e12);
    expect(dosBitsOf(onDisk('file')) & DOS.READ_ONLY).toBe(DOS.READ_ONLY);
  });

  test.for([DOS.HIDDEN | DOS.SYSTEM | DOS.ARCHIVE, DOS.NOT_INDEXED, 0])('the bits %i survive', async (bits) => {
    const { fs, onDisk } = await onWindows({ file: '', folder: null });
    await fs.stat('/file');
    for (const name of ['file', 'folder']) setDosBits(onDisk(name), bits);
    await fs.chmod('/file', 0o577);
    await fs.setattr('/file', { mtimeNs: SOME_TIME_NS });
    expect(dosBitsOf(onDisk('file'))).toBe(bits | DOS.READ_ONLY);
    await fs.chmod('/file', 0o755);
    expect(dosBitsOf(onDisk('file'))).toBe(bits);
    await fs.setattr('/folder', { mode: 0o555 });
    expect(dosBitsOf(onDisk('folder'))).toBe(bits | DOS.DIRECTORY);
  });

  test('a chmod fails if it did nothing', async () => {
    const { fs, onDisk } = await onWindows({ key: '', folder: null });
    const refusal = await fs.chmod('/key', 0o600).catch(explain);
    expect(refusal).toMatchObject({ code: 'EPERM', cause: expect.stringContaining('Windows stores only whether') });
    expect(await outcomeOf(fs.chmod('/folder', 0o700))).toBe('EPERM');
    expect(await outcomeOf(fs.chmod('/key', 0o777))).toBe('ok');
    setDosBits(onDisk('folder'), DOS.READ_ONLY);
    await fs.chmod('/folder', 0o755);
    expect(dosBitsOf(onDisk('folder'))).toBe(DOS.DIRECTORY);
  });
});
