import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { displaySwitches } from '../../electron/cli/window/electron-runtime';
import { temporaryFolder } from '../support/host';

test.each([
  [{ WAYLAND_DISPLAY: 'wayland-0' }, ['--ozone-platform=wayland']],
  [{ WAYLAND_DISPLAY: 'wayland-0', DISPLAY: '' }, ['--ozone-platform=wayland']],
  [{ WAYLAND_DISPLAY: 'wayland-0', DISPLAY: ':0' }, ['--ozone-platform=wayland']],
  [{ WAYLAND_DISPLAY: 'wayland-0', DISPLAY: ':0', XDG_CURRENT_DESKTOP: 'GNOME' }, []],
  [{ WAYLAND_DISPLAY: 'stale', DISPLAY: ':0' }, []],
  [{ DISPLAY: ':0' }, []],
])("with %j, the command and the packages' launcher give Electron %j", (display, switches) => {
  const folder = temporaryFolder({
    'wayland-0': '',
    gangway: fs.readFileSync('build/linux/gangway', 'utf8'),
    'gangway-runtime': '#!/bin/sh\nprintf "%s\\n" "$@"\n',
  });
  fs.chmodSync(join(folder, 'gangway-runtime'), 0o755);
  const env = { PATH: process.env.PATH, XDG_RUNTIME_DIR: folder, ...display };
  const words = execFileSync('sh', [join(folder, 'gangway'), 'open', '--no-sandbox'], {
    env,
    encoding: 'utf8',
  });
  expect([displaySwitches(env), words.split('\n').filter((word) => word.includes('ozone'))]).toEqual([
    switches,
    switches,
  ]);
});
