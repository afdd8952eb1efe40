import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { toFileInfo } from '../../../electron/volumes/guest/attributes';
import { statEntry } from '../../../electron/volumes/guest/statx';
import { temporaryFolder } from '../../support/host';

it('describes an entry exactly as lstat does', () => {
  const folder = temporaryFolder({ é: 'text', folder: null, link: { link: 'nowhere' }, huge: '' });
  execFileSync('mkfifo', [join(folder, 'pipe')]);
  fs.linkSync(join(folder, 'é'), join(folder, 'second'));
  fs.truncateSync(join(folder, 'huge'), 2 ** 33 + 5);
  fs.utimesSync(join(folder, 'huge'), new Date(-1_500), new Date(2 ** 32 * 1000 + 7));
  const fd = fs.openSync(folder, 'r');
  onTestFinished(() => fs.closeSync(fd));
  for (const name of fs.readdirSync(folder)) {
    const stats = fs.lstatSync(join(folder, name), { bigint: true });
    for (const keepsIdentity of [true, false])
      expect(statEntry(fd, name, keepsIdentity)).toEqual(toFileInfo(stats, keepsIdentity));
  }
  expect(statEntry(fd, 'missing', true)).toBeUndefined();
});
