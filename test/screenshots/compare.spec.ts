// npm run screenshots: the picture of docs/syncing.md.
import { join } from 'node:path';
import { ensurePackages } from '../../build/debian-packages';
import { PROJECT } from '../../build/paths';
import { writeTree, type Tree } from '../support/host-folders';
import { expect, test } from '../support/window';
import { age, comparePanes } from '../support/window-compare';

/** By path: the size in KiB and the age in days. */
type Files = Record<string, [number, number]>;

const HOST: Files = {
  'charts/approach.png': [840, 4],
  'charts/moorings.pdf': [2310, 4],
  'node_modules/tides/index.js': [12, 30],
  'package.json': [0.9, 30],
  'README.md': [3.2, 21],
  'src/harbour.ts': [8.4, 1],
  'src/knots.ts': [5.1, 2],
  'src/tides.ts': [2.6, 1],
};
const GUEST: Files = {
  'build.log': [86, 6],
  'package.json': [0.9, 30],
  'README.md': [3.9, 3],
  'src/harbour.ts': [7.7, 12],
  'src/knots.ts': [4.8, 12],
  'src/old-tides.ts': [2.2, 40],
};

function write(folder: string, files: Files): void {
  const tree: Tree = {};
  for (const [path, [kib]] of Object.entries(files)) tree[path] = Buffer.alloc(Math.round(kib * 1024));
  writeTree(folder, tree);
  for (const [path, [, days]] of Object.entries(files)) age(folder, path, days);
}

test('the checklist', async ({ launch }) => {
  ensurePackages(['fonts-inter']);
  const g = await launch({
    args: ({ shareFolder }) => ['--share', `work=${shareFolder}`],
    prepare({ shareFolder, home, env }) {
      write(shareFolder, HOST);
      write(home, GUEST);
      writeTree(env.XDG_CONFIG_HOME, { 'gtk-3.0/settings.ini': '[Settings]\ngtk-font-name=Inter 10\n' });
    },
  });
  const { row, totals } = await comparePanes(g);
  await g.page.getByRole('button', { name: 'node_modules', exact: true }).click();
  await g.page.getByRole('checkbox', { name: 'Remove extras' }).check();
  await expect(row('node_modules')).toHaveCount(0);
  await row('build.log').getByRole('checkbox').click();
  await row('README.md').getByRole('button').click();
  await expect(totals).toHaveCount(3);
  await g.page.mouse.move(0, 400);
  await g.screenshot(join(PROJECT, 'docs/images/compare.png'), { size: [1080, 480] });
});
