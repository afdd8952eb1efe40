import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { MiB } from '../../electron/base/units';
import { EmbeddedHost } from '../../electron/host/embedded-host';
import { serve, type HostServer } from '../../electron/host/server/socket-server';
import { STATUS } from '../../electron/shfl/status';
import { button, drawerOf, report, sendAcross } from '../support/transfers';
import { expect, test, type Gangway } from '../support/window';

test('a copy says that the host has gone and goes on when another starts; failures are grouped', async ({ launch }) => {
  const image = randomBytes(24 * MiB);
  const many = Object.fromEntries(Array.from({ length: 9 }, (_, index) => [`many/file ${index}`, '']));
  let host!: EmbeddedHost;
  let server!: HostServer;
  const startHost = async ({ root, shareFolder }: Gangway) => {
    host = new EmbeddedHost([{ name: 'share', directory: shareFolder }]);
    server = await serve(host, join(root, 'host.sock'));
  };
  const args = ({ root }: Gangway) => ['--host', `unix:${root}/host.sock`];
  const g = await launch({ home: { 'disk.img': image, ...many }, prepare: startHost, args });
  const drawer = drawerOf(g);

  try {
    const held = host.holdCall({ name: 'WRITE', nth: 4, times: Infinity });
    await g.right.select('disk.img');
    await sendAcross(g);
    await held.reached;
    const closed = server.close();
    held.release();
    await closed;
    await expect(drawer).toContainText(/Disconnected · [\d.]+ \w+ of 24.0 MiB · 0 of 1 item\s*Waiting for the host/);
    await g.review('drawer-disconnected');
    await startHost(g);
    await expect(report(g, 'Copied “disk.img” to share')).toBeVisible();
    await expect(drawer).toBeHidden();
    expect(fs.readdirSync(g.shareFolder)).toEqual(['disk.img']);
    expect(fs.readFileSync(join(g.shareFolder, 'disk.img')).equals(image)).toBe(true);

    host.failCall({ name: 'RENAME', times: Infinity }, STATUS.DEV_IO_ERROR);
    await g.right.select('many');
    await sendAcross(g);
    await expect(drawer.getByRole('alert')).toContainText('Likewise 8 other items.');
    await g.review('drawer-many-failed');
    await button(drawer, 'Details').click();
    const group = g.page.getByRole('list', { name: 'Failed' }).getByRole('listitem');
    await expect(group).toHaveText([/^9 items: The disk reported a read or write error\.\s*Check the disk/]);
    await g.expectAccessible();
    await g.review('summary-grouped');
    await button(group, 'Show All 9').click();
    await expect(group.getByText(/^\s*share:\/many\/file \d\s*$/)).toHaveCount(9);
  } finally {
    await g.quit();
    await server.close();
  }
});
