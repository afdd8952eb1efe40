import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { expect, test, type Gangway } from '../support/window';
import { inspect, onShare, pressButton, topDialog } from '../support/window-documents';

async function properties(g: Gangway, ...names: string[]) {
  await g.page.keyboard.press('Escape');
  await g.left.select(...names);
  await g.page.keyboard.press('Alt+Enter');
  return topDialog(g);
}

test('counts a tree without following links, and says where a link points', async ({ browse }) => {
  const g = await browse({
    share: {
      'tree/a': 'x'.repeat(2000),
      'tree/b/c': 'four',
      'tree/up': { link: '..' },
      out: { link: '/elsewhere' },
      one: '1',
    },
  });
  await expect(await properties(g, 'tree')).toContainText(/\(2,004 bytes\)\s*Contains\s*2 files, 1 folder, 1 link/);
  await g.review('properties-folder');
  await expect(await properties(g, 'tree', 'one')).toContainText(/2 items.*2,005 bytes/);
  await expect(await properties(g, 'out')).toContainText(/Points to\s*\/elsewhere.*outside the share/);
  await inspect(g, 'properties-link');
});

test("shows the host's mode beside the mapped one, reads a change back, and gives a checksum", async ({ launch }) => {
  const content = 'x'.repeat(3_000_000);
  const g = await launch({
    share: { 'run.sh': content },
    args: ({ shareFolder }) => ['--share', `share=${shareFolder}`, '-o', 'fmask=027'],
  });
  const modeOnDisk = () => fs.statSync(onShare(g, 'run.sh')).mode & 0o777;
  fs.chmodSync(onShare(g, 'run.sh'), 0o644);
  fs.utimesSync(onShare(g, 'run.sh'), new Date(2001, 1, 3, 12), new Date(2002, 2, 4, 12));
  const dialog = await properties(g, 'run.sh');
  await expect(dialog).toContainText(/Modified[^A]*2002.*Accessed[^S]*2001/);
  await expect(dialog).toContainText(/rw-r----- 640 here\s*rw-r--r-- 644 on the host/);

  await dialog.getByRole('checkbox', { name: 'Owner: Run' }).press('Space');
  await pressButton(g, 'Apply');
  await expect(dialog).toContainText(/740 here\s*rwxr--r-- 744 on the host/);
  expect(modeOnDisk()).toBe(0o744);

  await pressButton(g, 'Calculate');
  await expect(dialog).toContainText(createHash('sha256').update(content).digest('hex'));
  await inspect(g, 'properties');

  const octal = dialog.getByRole('textbox', { name: 'Mode in octal' });
  await octal.fill('9');
  await octal.press('Enter');
  await expect(dialog).toContainText('three or four digits');
  // The host never takes read from the owner.
  await octal.fill('200');
  await octal.press('Enter');
  await expect(dialog).toContainText('The host made it 600, not 200.');
  expect(modeOnDisk()).toBe(0o600);
});

test('with the option metadata, changes the mode that the guest keeps', async ({ launch }) => {
  const g = await launch({
    share: { tool: '' },
    args: ({ shareFolder }) => ['--share', `share=${shareFolder}`, '-o', 'metadata'],
  });
  const dialog = await properties(g, 'tool');
  const octal = dialog.getByRole('textbox', { name: 'Mode in octal' });
  await octal.fill('4510');
  await octal.press('Enter');
  await expect(dialog).toContainText(/r-s--x--- 4510 here\s*rwx--x--- 710 on the host.*Changed\./);
  await expect(octal).toHaveValue('4510');
  await inspect(g, 'properties-metadata');
});
