// A name that the mount takes for absent, while the host has made it.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mountedShare } from '../support/fuse';

test('an open that would create follows a link that the host has just made', async () => {
  const { directory, point } = await mountedShare({ options: 'ttl=60000' });
  fs.writeFileSync(join(directory, 'target'), 'host ');
  await expect(fs.promises.stat(join(point, 'link'))).rejects.toThrow('ENOENT');
  fs.symlinkSync('target', join(directory, 'link'));
  await fs.promises.appendFile(join(point, 'link'), 'guest');
  expect(fs.readFileSync(join(directory, 'target'), 'utf8')).toBe('host guest');
});
