import { join } from 'node:path';
import { DIST } from '../../build/paths';
import { LEFT } from '../support/desktop';
import { testOn } from '../support/scene';
import { expect } from '../support/window';
import { Weston } from './weston';

const test = testOn(() => new Weston(false));

test('Wayland: the command opens the window with no X server and no flag', async ({ desktop }) => {
  const [child] = await desktop.adopt(LEFT, '', () => desktop.spawn(process.execPath, join(DIST, 'gangway.cjs')));
  expect(child.exitCode).toBeNull();
});

test('Wayland: the window has a title bar', async ({ stage }) => {
  const { origin } = await stage({});
  expect(origin.y).toBeGreaterThan(20);
});
