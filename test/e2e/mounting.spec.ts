import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { spawnHost } from '../support/host-process';
import { endServices, servicesOf } from '../support/mount-service';
import { mountLine } from '../support/mount-table';
import { expect, test, type Gangway } from '../support/window';
import { chooseFromMenu } from '../support/window-pane';

const sh = async (script: string, cwd: string, env = {}) =>
  (await promisify(execFile)('sh', ['-ec', `cd "$0"; ${script}`, cwd], { env: { ...process.env, ...env } })).stdout;

const entryOf = (g: Gangway) => join(g.env.XDG_CONFIG_HOME, 'autostart/gangway-mount.desktop');

async function openSwitch({ page }: Gangway) {
  await page.keyboard.press('Control+,');
  const section = page.getByRole('region', { name: 'Mount', exact: true });
  return {
    toggle: section.getByRole('switch', { name: 'Mount now and at every login' }),
    field: section.getByLabel('Folder'),
    status: section.getByRole('status'),
  };
}

/** A program that works in a folder until it is ended. */
async function occupy(folder: string) {
  const child = spawn('sh', ['-c', 'cd "$0"; echo; exec cat', folder]);
  await once(child.stdout, 'data');
  return { pid: child.pid, end: () => (child.stdin.end(), once(child, 'exit')) };
}

test('the switch mounts a share now, beyond the window, and at the next login', async ({ launch }) => {
  const g = await launch({ share: { 'old.txt': 'text' }, home: { 'full/file': '' } });
  const point = join(g.home, 'Shares/share');
  await g.resize([800, 600]);
  const { toggle, field, status } = await openSwitch(g);
  await expect(field).toHaveValue(point);
  await field.fill('~/full');
  await toggle.click();
  await expect(status).toContainText('would hide what is in that folder');
  await expect(status).toBeInViewport();
  await expect(toggle).not.toBeChecked();

  await field.fill('~/Shares/share');
  await toggle.press('Space');
  await expect(status).toHaveText(`Mounted on ${point}, also with no window open.`);
  await expect(g.page.getByText(/^Other accounts/)).toBeVisible();
  await g.review('mount-switch');
  await g.expectAccessible();
  expect(await sh('GIO_USE_VOLUME_MONITOR=unix gio mount -l', '/', g.env)).toContain(`share -> file://${point}`);

  const user = await occupy(point);
  await toggle.click();
  await expect(status).toContainText(`in use by cat (${user.pid})`);
  await expect(toggle).toBeChecked();
  await g.page.keyboard.press('Control+w');

  expect(await sh('cat old.txt; echo new > new.txt', point)).toBe('text');
  await g.left.select('new.txt');
  await g.right.goTo(point);
  await expect(g.right.row('old.txt')).toBeVisible();
  await g.requestClose();
  await g.ended();
  await sh('echo later > new.txt', point);
  expect(fs.readFileSync(join(g.shareFolder, 'new.txt'), 'utf8')).toBe('later\n');
  await user.end();

  await endServices(g.home);
  fs.rmSync(join(g.env.XDG_RUNTIME_DIR, 'gangway'), { recursive: true });
  await sh(`gio launch ${entryOf(g)} >/dev/null 2>&1`, '/', g.env);
  await expect.poll(() => mountLine(point)).toBeDefined();
  const atLogin = servicesOf(g.home);

  await g.start();
  const badge = g.page.getByRole('img', { name: `Mounted on ${point}` });
  await badge.click({ button: 'right' });
  expect(servicesOf(g.home)).toEqual(atLogin);
  await expect(g.page.getByRole('menuitemcheckbox', { name: 'Mount Now and at Login' })).toBeChecked();
  await g.review('mount-menu');
  await chooseFromMenu(g.page, ['Mount Now and at Login']);
  await expect(badge).toBeHidden();
  await expect.poll(() => [mountLine(point), fs.existsSync(entryOf(g))]).toEqual([undefined, false]);
  await g.quit();
  await expect.poll(() => servicesOf(g.home)).toEqual([]);
});

test('without FUSE the switch says what to install, and a host that is killed shows as disconnected', async ({
  launch,
}) => {
  let host: Awaited<ReturnType<typeof spawnHost>> | undefined;
  const socketOf = (g: Gangway) => join(g.root, 'host.sock');
  const startHost = async (g: Gangway) =>
    (host = await spawnHost(socketOf(g), [{ name: 'share', directory: g.shareFolder }], []));
  try {
    const args = (g: Gangway) => ['--host', `unix:${socketOf(g)}`];
    const g = await launch({ share: { f: '' }, env: { PATH: '/nonexistent' }, prepare: startHost, args });
    await expect(g.left.row('f')).toBeVisible();
    const entry = g.page.getByRole('navigation', { name: 'Places' }).getByRole('button', { name: /^share/ });
    await host?.stop();
    await expect(entry).toContainText('Disconnected');
    await g.review('disconnected');
    await startHost(g);
    await expect(entry).toContainText('free');

    const { toggle, status } = await openSwitch(g);
    await toggle.click();
    await expect(status).toContainText('sudo apt install fuse3');
    await expect(toggle).not.toBeChecked();
  } finally {
    await host?.stop();
  }
});
