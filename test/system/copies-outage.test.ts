// A working copy that is saved while its share is away.
import fs from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { Handout } from '../../electron/ipc/handout';
import { SOON } from '../support/fuse';
import { readTree } from '../support/host';
import { guest } from '../support/window-mounts';

test('the save goes to the share by itself when that is back', async () => {
  const { openWindow, host, spec, directory } = await guest({ tree: { f: 'old' } });
  const { workspace } = openWindow();
  const handout = new Handout({ workspace, mounting: { pathForOthers: async () => undefined }, onNotice() {} });
  onTestFinished(() => handout.close());
  const { path } = await handout.target({ share: 'share', path: '/f' }, {});
  await workspace.mounts.unmount('share');
  host.removeShare('share');
  fs.writeFileSync(path, 'saved');
  await expect.poll(() => handout.copies.list(), SOON).toMatchObject([{ state: { kind: 'failed' } }]);
  host.addShare(spec);
  await expect.poll(() => readTree(directory), SOON).toEqual({ f: 'saved' });
});
