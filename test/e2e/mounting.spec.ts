import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { mountLine } from '../support/mount-table';
import { expect, test, type Gangway } from '../support/window';

const sh = async (script: string, cwd: string) =>
  (await promisify(execFile)('sh', ['-ec', `cd "$0"; ${script}`, cwd])).stdout;

function storeSettings(g: Gangway, share: object) {
  fs.mkdirSync(join(g.env.XDG_CONFIG_HOME, 'gangway'));
  const settings = { version: 1, shares: [{ name: 'share', ...share }] };
  fs.writeFileSync(join(g.env.XDG_CONFIG_HOME, 'gangway/settings.json'), JSON.stringify(settings));
}

async function openSwitch({ page }: Gangway) {
  await page.keyboard.press('Control+,');
  const section = page.getByRole('region', { name: 'Mounting' });
  return {
    toggle: section.getByRole('switch', { name: 'Mount for other programs' }),
    field: section.getByLabel('Mount point'),
    status: section.getByRole('status'),
  };
}

/** A program that works in a folder until it is ended. */
async function occupy(folder: string) {
  const child = spawn('sh', ['-c', 'cd "$0"; echo; exec cat', folder]);
  await once(child.stdout, 'data');
  return { pid: child.pid, end: () => (child.stdin.end(), once(child, 'exit')) };
}

test('the switch mounts a share, and the window and other programs see each other', async ({ launch }) => {
  const g = await launch({
    share: { 'old.txt': 'text', "it's $HOME": null },
    home: { 'full/file': '', terminal: '#!/bin/sh\npwd > "$HOME/opened-in"\n' },
    env: { TERMINAL: '../../../terminal' },
    prepare(g) {
      fs.chmodSync(join(g.home, 'terminal'), 0o755);
      // With this ttl, only a notice from the engine can make the kernel look again.
      storeSettings(g, { options: 'ttl=600000' });
    },
  });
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
  await expect(status).toHaveText(`Every program finds the share in ${point}.`);
  await g.review('mount-switch');
  await g.expectAccessible();

  const user = await occupy(point);
  await toggle.click();
  await expect(status).toContainText(`in use by cat (${user.pid})`);
  await expect(toggle).toBeChecked();
  await g.review('mount-busy');
  await g.page.keyboard.press('Control+w');

  expect(await sh('cat old.txt; echo new > new.txt', point)).toBe('text');
  await g.left.select('new.txt');
  await g.left.select('old.txt');
  await g.page.keyboard.press('F2');
  await g.page.keyboard.type('renamed\n');
  await expect.poll(() => sh('test ! -e old.txt && cat renamed.txt || true', point)).toBe('text');

  await g.right.goTo(point);
  await expect(g.right.row('renamed.txt')).toBeVisible();

  await g.left.contextMenu("it's $HOME", 'Open Terminal Here');
  await expect.poll(() => sh('cat opened-in || true', g.home)).toBe(`${point}/it's $HOME\n`);

  await g.requestClose();
  const question = g.page.getByRole('alertdialog');
  await expect(question).toContainText(`in use by cat (${user.pid})`);
  await g.review('mount-quit');
  await question.getByRole('button', { name: 'Quit Anyway' }).click({ noWaitAfter: true });
  await g.ended();
  await user.end();
  expect(mountLine(point)).toBeUndefined();
  expect(fs.readFileSync(join(g.shareFolder, 'new.txt'), 'utf8')).toBe('new\n');
});

test('a share is mounted at start, again after a crash, and until the switch is turned off', async ({ launch }) => {
  const pointOf = (g: Gangway) => join(g.home, 'mnt');
  const g = await launch({
    share: { f: 'text' },
    prepare: (g) => storeSettings(g, { mountAtStart: true, fuse: true, mountPoint: pointOf(g) }),
  });
  const badge = () => g.page.getByRole('img', { name: `Mounted on ${pointOf(g)}` });
  await expect(badge()).toBeVisible();
  await g.kill();
  await g.start();
  await expect(badge()).toBeVisible();
  expect(await sh('cat f', pointOf(g))).toBe('text');

  await (await openSwitch(g)).toggle.click();
  await expect(badge()).toBeHidden();
  expect(mountLine(pointOf(g))).toBeUndefined();
});

test('without FUSE the switch says what to install', async ({ launch }) => {
  const g = await launch({ share: { f: '' }, env: { PATH: '/nonexistent' } });
  await expect(g.left.row('f')).toBeVisible();
  const { toggle, status } = await openSwitch(g);
  await toggle.click();
  await expect(status).toContainText('sudo apt install fuse3');
  await expect(toggle).not.toBeChecked();
});
