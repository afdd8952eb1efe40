import fs from 'node:fs';
import { join } from 'node:path';
import { isGuest } from '../../electron/app/guest';
import { expect, test } from '../support/window';

test('shows the demo share, marked as one', async ({ launch }) => {
  const gangway = await launch({ args: isGuest() ? ['--host', 'embedded'] : [] });
  const { page, left } = gangway;
  await expect(left.name('Welcome.md')).toBeVisible();
  await expect(left.root.getByText('Demo', { exact: true })).toBeVisible();
  await expect(page.getByRole('navigation').getByText('Demo', { exact: true })).toBeVisible();
  await gangway.review('demo');
  if (isGuest()) return;
  await page.getByRole('button', { name: 'Why a demo?' }).click();
  await expect(left.root).toContainText('This machine is not a VirtualBox guest');
  await gangway.review('not-a-guest');
});

test('tells apart the ways in which a device fails, and never falls back to the demo', async ({ launch }) => {
  const gangway = await launch({ heedsModes: true, args: ({ root }) => ['--host', `device:${root}/vboxuser`] });
  const { page, left, root } = gangway;
  const [explanation, device] = [left.root.getByRole('alert'), join(root, 'vboxuser')];
  const retry = () => left.root.getByRole('button', { name: 'Retry' }).click();
  await expect(explanation).toContainText(isGuest() ? 'driver is missing' : 'This machine is not a VirtualBox guest');

  fs.writeFileSync(device, '', { mode: 0 });
  await retry();
  await expect(explanation).toContainText('You have no permission to open the VirtualBox device');
  await expect(explanation).toContainText('Whoever can open the device reaches every share');
  await left.root.getByRole('button', { name: 'Copy the Commands' }).click();
  await expect.poll(() => gangway.app.evaluate(({ clipboard }) => clipboard.readText())).toContain('udevadm');
  await gangway.expectAccessible();
  await gangway.review('no-permission');

  fs.chmodSync(device, 0o600);
  await retry();
  await expect(explanation).toContainText('No VirtualBox guest driver answers');
  await expect(page.getByText('Demo', { exact: true })).toHaveCount(0);
});

test('explains a host with no service, then with no shares, and opens the first share it gets', async ({ launch }) => {
  let hasService = false;
  const gangway = await launch({
    ownHost: {},
    share: { 'here.txt': '' },
    prepare({ host }) {
      host.removeShare('share');
      const accept = host.accept.bind(host);
      host.accept = (peer) => {
        const connection = accept(peer);
        const connect = connection.connect.bind(connection);
        connection.connect = (service) => connect(hasService ? service : 'AnotherService');
        return connection;
      };
    },
  });
  const { left, host, shareFolder } = gangway;
  await expect(left.root.getByRole('alert')).toContainText('The host has no shared-folder service');
  await left.root.getByRole('button', { name: 'Retry' }).click();
  await expect(left.root).toContainText('No change');
  hasService = true;
  await left.root.getByRole('button', { name: 'Retry' }).click();
  await expect(left.root.getByRole('alert')).toContainText('The host offers no shares');
  await gangway.review('no-shares');
  host.addShare({ name: 'share', directory: shareFolder });
  await expect(left.names).toHaveText(['here.txt']);
});
