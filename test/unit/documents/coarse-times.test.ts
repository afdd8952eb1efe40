// The guest's disk, dating files as FAT does. Its clock stands still unless Gangway sleeps.
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { systemClock } from '../../../electron/base/clock';
import { revisionAfter } from '../../../electron/documents/contents';
import { openText, saveText } from '../../../electron/documents/text/text-file';
import { WorkingCopies } from '../../../electron/documents/working-copies/working-copies';
import { Folder } from '../../../electron/volumes/folder';
import { LocalFile } from '../../../electron/volumes/guest/local-file';
import { LocalVolume } from '../../../electron/volumes/guest/local-volume';
import { ManualClock } from '../../support/engine';
import { readTree, temporaryFolder } from '../../support/host';

const TICK_MS = 2000;
/** `tickEndsNs` are the real times at which the disk's clock moved on. */
const disk = vi.hoisted(() => ({ startMs: 0, sleptMs: 0, tickEndsNs: [] as bigint[] }));

vi.mock('../../../electron/volumes/guest/attributes', async (original) => {
  const real = await original<typeof import('../../../electron/volumes/guest/attributes')>();
  const toFileInfo = (stats: fs.BigIntStats) => {
    const ticks = disk.tickEndsNs.filter((endNs) => endNs < stats.mtimeNs).length;
    const timeNs = BigInt(disk.startMs + ticks * TICK_MS) * 1_000_000n;
    return { ...real.toFileInfo(stats), mtimeNs: timeNs, ctimeNs: timeNs, btimeNs: undefined };
  };
  return { ...real, toFileInfo };
});

beforeEach(() => {
  Object.assign(disk, { startMs: Date.now() - (Date.now() % TICK_MS), sleptMs: 0, tickEndsNs: [] });
  vi.spyOn(systemClock, 'sleep').mockImplementation(async (delayMs) => {
    disk.sleptMs += delayMs;
    while (disk.sleptMs >= (disk.tickEndsNs.length + 1) * TICK_MS) {
      disk.tickEndsNs.push(BigInt(Date.now() + 1) * 1_000_000n);
      // The real disk's clock has ticks too.
      await setTimeout(25);
    }
  });
});
afterEach(() => void vi.restoreAllMocks());

function fileHolding(text: string) {
  const directory = temporaryFolder({ a: text });
  const place = { volume: new LocalVolume(), path: join(directory, 'a') };
  return { directory, place, write: (next: string) => fs.writeFileSync(place.path, next) };
}

test('the editor notices a change that follows its read at once', async () => {
  const { place, write } = fileHolding('one');
  const { version, fingerprint } = await openText(place);
  expect(await revisionAfter(place, version)).toBeUndefined();
  write('two');
  expect((await revisionAfter(place, version))?.fingerprint ?? fingerprint).not.toBe(fingerprint);
});

test('a read never mixes two versions', async () => {
  const [before, after] = ['a', 'b'].map((letter) => letter.repeat(3 << 19));
  const { place, write } = fileHolding(before);
  const { read } = LocalFile.prototype;
  vi.spyOn(LocalFile.prototype, 'read').mockImplementationOnce(function (this: LocalFile, ...args) {
    return read.apply(this, args).finally(() => write(after));
  });
  expect(new Set((await openText(place)).text)).toEqual(new Set('b'));
});

test('a save does not replace an edit that follows its last read', async () => {
  const { directory, place, write } = fileHolding('one');
  const { format, fingerprint } = await openText(place);
  write('one');
  const { publish } = Folder.prototype;
  vi.spyOn(Folder.prototype, 'publish').mockImplementationOnce(function (this: Folder, ...args) {
    write('two');
    return publish.apply(this, args);
  });
  expect(await saveText(place, { text: 'mine', format }, fingerprint)).toMatchObject({ kind: 'conflict' });
  expect(readTree(directory)).toEqual({ a: 'two' });
});

test('every save to a working copy is sent, however soon it follows the last', async () => {
  const { directory, place } = fileHolding('one');
  const around = { resolve: async () => place, local: place.volume, onNotice: () => expect.fail() };
  const copies = new WorkingCopies(temporaryFolder(), around, new ManualClock());
  onTestFinished(() => copies.close());
  const [path] = await copies.open([{ share: null, path: place.path }]);
  for (const text of ['two', 'six', 'ten']) {
    fs.writeFileSync(path, text);
    await copies.flush();
    expect(readTree(directory)).toEqual({ a: text });
  }
});

test('a file that has not changed for days is read without a wait', async () => {
  disk.startMs -= 3 * 24 * 60 * 60 * 1000;
  await openText(fileHolding('one').place);
  expect(disk.sleptMs).toBe(0);
});
