import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { EmbeddedHost } from '../../../electron/host/embedded-host';
import { removeTree } from '../../support/host-folders';
import { bootGuest, type Guest } from './guest';
import type { GuestContents } from './guest-image';

/** One guest for all tests of a file, on an embedded host with an empty share named `share`. */
export function sharedGuest(contents?: GuestContents) {
  const vm = {} as { guest: Guest; host: EmbeddedHost; directory: string };
  beforeAll(async () => {
    vm.directory = fs.mkdtempSync(join(tmpdir(), 'gangway-'));
    fs.chmodSync(vm.directory, 0o755);
    vm.host = new EmbeddedHost([{ name: 'share', directory: vm.directory, symlinks: true }]);
    vm.guest = await bootGuest(vm.host.attach(), contents);
  });
  afterAll(async () => {
    await vm.guest?.stop();
    removeTree(vm.directory);
  });
  return vm;
}
