import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { writeTree } from '../support/host-folders';
import { expect, test, type Gangway } from '../support/window';

const TREE = { 'notes.txt': 'notes', 'build.sh': 'true', 'src/main.c': '', '日本.txt': '', latest: { link: 'src' } };

const settingsPath = (g: Gangway) => join(g.env.XDG_CONFIG_HOME, 'gangway/settings.json');
const stored = (g: Gangway) =>
  fs.existsSync(settingsPath(g)) && JSON.parse(fs.readFileSync(settingsPath(g), 'utf8')).shares[0];

async function openSettings({ page }: Gangway) {
  await page.keyboard.press('Control+,');
  const options = page.getByRole('textbox', { name: 'Options' });
  await expect(options).toBeVisible();
  const section = (name: string) => page.getByRole('region', { name, exact: true });
  return {
    options,
    section,
    field: (name: string) => page.getByLabel(name, { exact: true }),
    button: (name: string) => page.getByRole('button', { name, exact: true }),
    preset: (name: string) => page.getByRole('button', { name: new RegExp(`^${name}`) }),
    previewOf: (name: string) => section('Preview').getByRole('row', { name }),
  };
}

test('form, string and preview stay in step, and Apply reaches the mount, the disk and the command line', async ({
  launch,
}) => {
  const g = await launch({
    share: TREE,
    prepare: ({ shareFolder }) => fs.chmodSync(join(shareFolder, 'notes.txt'), 0o644),
  });
  const { options, field, button, preset, previewOf, section } = await openSettings(g);
  await expect(previewOf('notes.txt')).toContainText(/rw-r--r--.*rw-r--r--/);
  await expect(section('On the host')).toContainText(/Writing\s*Allowed.*Making links\s*Allowed/);
  await expect(section('Activity')).toContainText(/Calls to the host\s*[1-9]/);
  await g.review('share-settings');
  await g.expectAccessible();

  await expect(preset('As on the host')).toHaveAttribute('aria-pressed', 'true');
  await preset('Development').click();
  await expect(options).toHaveValue('mfsymlinks,metadata');
  await g.page.getByLabel("Report the host's changes to programs").uncheck();
  await expect(options).toHaveValue('mfsymlinks,metadata,nowatch');
  await expect(preset('Development')).toHaveAttribute('aria-pressed', 'false');
  await button('Revert').click();

  await preset('Just me').click();
  await expect(options).toHaveValue('dmask=077,fmask=077');
  await expect(field('File mode')).toBeHidden();
  await expect(previewOf('notes.txt')).toContainText(/rw-r--r--.*rw-------/);

  await options.fill('nofail,umask=022,fmode=999');
  await expect(field('Never allow on files')).toHaveValue('022');
  await expect(field('File mode')).toHaveAccessibleDescription(/octal number from 0 to 0777/);
  await expect(button('Apply')).toBeDisabled();
  await field('File mode').scrollIntoViewIfNeeded();
  await g.review('share-settings-error');
  await g.expectAccessible();

  await field('File mode').fill('');
  await field('File mode').pressSequentially('600');
  await field('File mode bits').getByLabel('Group: Read').check();
  await field('Character set').selectOption('iso8859-1');
  await field('Keep in memory').selectOption('read');
  const text = 'nofail,umask=022,fmode=640,nls=iso8859-1,cache=read';
  await expect(options).toHaveValue(text);
  await expect(previewOf('日本.txt')).toContainText('Not shown');

  await button('Apply').click();
  await expect(section('Activity')).toContainText('fmode=0640,dmask=0022,fmask=0022,nls=iso8859-1,cache=read');
  expect(stored(g)).toEqual({ name: 'share', options: text });
  const words = ['dist/gangway.cjs', '--share', `share=${g.shareFolder}`, 'stat', '--json', 'share:/notes.txt'];
  expect(JSON.parse(execFileSync(process.execPath, words, { env: g.env }).toString()).mode).toBe(0o100640);
  expect(fs.statSync(join(g.shareFolder, 'notes.txt')).mode).toBe(0o100644);
  await g.page.keyboard.press('Control+W');
  await expect(g.left.names).toHaveText(['latest', 'src', 'build.sh', 'notes.txt']);
});

test('by keyboard alone: a lock-out is asked about, and settings outlast a restart', async ({ launch }) => {
  const g = await launch({ share: TREE });
  const { keyboard } = g.page;
  const { options, field, button } = await openSettings(g);
  const tabTo = async (control) => {
    for (let step = 0; step < 90 && !(await control.evaluate((element) => element.matches(':focus'))); step++) {
      await keyboard.press('Tab');
    }
    await expect(control).toBeFocused();
  };

  await tabTo(g.page.locator('summary', { hasText: 'Advanced' }));
  await keyboard.press('Enter');
  await tabTo(field('Folder mode'));
  await keyboard.type('666');
  await keyboard.press('Enter');
  const question = g.page.getByRole('alertdialog');
  await expect(question).toContainText('dmode=666');
  await g.review('share-settings-lock-out');
  await keyboard.press('Escape');
  expect(stored(g)).toBe(false);

  await expect(field('Folder mode')).toBeFocused();
  await tabTo(field('Folder mode bits').getByLabel('Owner: Enter'));
  await keyboard.press('Space');
  await expect(options).toHaveValue('dmode=766');
  await tabTo(button('Apply'));
  await keyboard.press('Enter');
  await expect.poll(() => stored(g)).toEqual({ name: 'share', options: 'dmode=766' });

  await g.quit();
  await g.start();
  await expect(g.left.name('notes.txt')).toBeVisible();
  await expect((await openSettings(g)).options).toHaveValue('dmode=766');
});

test('import, export and discard', async ({ launch }) => {
  const fstab = 'UUID=1 / ext4 defaults 0 1\nold /mnt/old vboxsf ro 0 0\nSHARE /mnt/s vboxsf uid=0, gid=5,nofail 0 0\n';
  const g = await launch({ share: TREE, home: { fstab }, env: { LIBMOUNT_FSTAB: 'fstab' } });
  const { options, button } = await openSettings(g);
  const dialog = g.page.getByRole('dialog');

  await button('Import…').click();
  await expect(dialog.getByRole('radio', { name: /SHARE on/ })).toBeChecked();
  await g.review('share-settings-import');
  await g.expectAccessible();
  await g.page.keyboard.press('Enter');
  await expect(options).toHaveValue('uid=0,gid=5,nofail');
  await button('Export…').click();
  await expect(dialog).toContainText('share /mnt/s vboxsf nofail,rw,uid=0,gid=5');
  await g.page.keyboard.press('Escape');

  await button('Import…').click();
  await dialog.getByLabel('Current mounts').check();
  const isKernelMounted = / vboxsf /.test(fs.readFileSync('/proc/self/mounts', 'utf8'));
  await expect(dialog).toContainText(isKernelMounted ? ' on /' : 'No share is mounted by a kernel driver now.');
  await dialog.getByLabel('Pasted text').check();
  await dialog.getByLabel('Text to import').fill('what is this');
  await expect(dialog.getByRole('alert')).toContainText('no vboxsf mount');
  await dialog.getByLabel('Text to import').fill('sudo mount -t vboxsf -o uid=7,gid=8,cache=none,nofail share ~/s');
  await button('Use These Options').click();
  await expect(options).toHaveValue('uid=7,gid=8,cache=none,nofail');

  await button('Export…').click();
  await expect(dialog.getByLabel('Mount point')).toHaveValue(join(g.env.HOME, 's'));
  await dialog.getByLabel('Mount point').fill('/mnt/my files');
  await expect(dialog).toContainText(String.raw`share /mnt/my\040files vboxsf nofail,rw,uid=7,gid=8,ttl=200 0 0`);
  await dialog.getByLabel('Driver').selectOption('oracle');
  await dialog.getByLabel('Format').selectOption('systemd');
  await expect(dialog).toContainText('Options=rw,uid=7,gid=8,ttl=200,cache=none');
  await g.review('share-settings-export');
  await g.expectAccessible();
  await g.page.keyboard.press('Escape');

  await g.page.keyboard.press('Control+W');
  await button('Discard').click();
  await expect(g.left.name('notes.txt')).toBeVisible();
  expect(stored(g)).toEqual({ name: 'share', kernelMountPoint: join(g.env.HOME, 's') });
});

test('damaged settings keep the share shut until the user sets them aside', async ({ launch }) => {
  const g = await launch({
    share: TREE,
    prepare: ({ env }) => writeTree(env.XDG_CONFIG_HOME, { 'gangway/settings.json': '{"ver' }),
  });
  const setAside = g.page.getByRole('button', { name: 'Set Aside…' });
  await expect(setAside).toBeVisible();
  await g.page.getByRole('button', { name: 'Retry' }).click();
  await expect(g.page.getByRole('tabpanel').getByText('It is damaged')).toBeVisible();
  await expect(g.left.name('notes.txt')).toBeHidden();
  expect(fs.readFileSync(settingsPath(g), 'utf8')).toBe('{"ver');
  await g.review('unusable-settings');

  await setAside.click();
  await g.page.getByRole('button', { name: 'Set Aside', exact: true }).click();
  await expect(g.left.name('notes.txt')).toBeVisible();
  const folder = join(g.env.XDG_CONFIG_HOME, 'gangway');
  const aside = fs.readdirSync(folder).filter((name) => name.includes('unusable'));
  expect(aside.map((name) => fs.readFileSync(join(folder, name), 'utf8'))).toEqual(['{"ver']);
});
