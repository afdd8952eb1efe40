// npm run screenshots: the picture of docs/copying.md.
import { join } from 'node:path';
import { ensurePackages } from '../../build/debian-packages';
import { PROJECT } from '../../build/paths';
import { MiB } from '../../electron/base/units';
import { writeTree } from '../support/host-folders';
import { drawerOf, report, reshare, sendAcross } from '../support/transfers';
import { expect, test } from '../support/window';

test('the transfers drawer', async ({ launch }) => {
  ensurePackages(['fonts-inter']);
  const g = await launch({
    ownHost: {},
    share: {
      ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((day) => [`Footage/day ${day}.mov`, Buffer.alloc(40 * MiB)])),
      'Reports/harbour survey.pdf': Buffer.alloc(2 * MiB),
      'Reports/soundings.csv': Buffer.alloc(90_000),
      'logbook.sqlite': Buffer.alloc(6 * MiB),
    },
    home: { Desktop: null, Documents: null, Downloads: null },
    prepare(gangway) {
      reshare(gangway, { name: 'work' });
      writeTree(gangway.env.XDG_CONFIG_HOME, { 'gtk-3.0/settings.ini': '[Settings]\ngtk-font-name=Inter 10\n' });
    },
  });
  await g.resize([1080, 580]);
  await g.page.keyboard.press('Control+J');
  await g.left.select('Reports');
  await sendAcross(g);
  await expect(report(g, 'Copied “Reports” to Home')).toBeVisible();

  const held = g.host.holdCall({ name: 'READ', path: /^Footage/, nth: 36, times: Infinity });
  await g.left.select('Footage');
  await sendAcross(g);
  await held.reached;
  await expect(drawerOf(g)).toContainText('left');
  await expect(g.right.name('Footage')).toBeVisible();
  await g.screenshot(join(PROJECT, 'docs/images/copying.png'), { size: [1080, 580] });
  held.release();
});
