// What stays in the guest's cache of a very large file that is being written.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { native } from '../../../electron/base/libc';
import { MiB } from '../../../electron/base/units';
import { LocalVolume } from '../../../electron/volumes/guest/local-volume';

function isCached(path: string, offset: number): boolean {
  const { libc } = native();
  const [fd, resident] = [fs.openSync(path, 'r'), Buffer.alloc(1)];
  const address = libc.func('long mmap(long, long, int, int, int, long)')(0, 1, 1, 1, fd, offset);
  expect(libc.func('int mincore(long, long, void *)')(address, 1, resident)).toBe(0);
  libc.func('int munmap(long, long)')(address, 1);
  fs.closeSync(fd);
  return (resident[0] & 1) === 1;
}

test('what has reached the disk leaves the cache, but for the start of the file', async () => {
  // The usual temporary folder may be a tmpfs, which has nothing but its cache.
  const scratch = fs.mkdtempSync('/var/tmp/gangway-');
  onTestFinished(() => fs.rmSync(scratch, { recursive: true }));
  const [folder, path] = [await new LocalVolume().enter(scratch), join(scratch, 'large')];
  const file = await folder.create('large', 0o600);
  const piece = Buffer.alloc(4 * MiB, 'x');
  const offsets = [0, 200 * MiB];
  for (const offset of offsets) await file.write(piece, offset);
  await file.fsync();
  expect(offsets.map((offset) => isCached(path, offset))).toEqual([true, true]);

  for (let count = 0; count < 40; count++) await file.write(piece, 8 * MiB);
  expect(offsets.map((offset) => isCached(path, offset))).toEqual([true, false]);
  await file.close().finally(() => folder.close());
  expect(
    fs
      .readFileSync(path)
      .subarray(200 * MiB)
      .equals(piece),
  ).toBe(true);
});
