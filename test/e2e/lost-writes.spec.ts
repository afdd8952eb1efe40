import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { mountLine } from '../support/mount-table';
import { expect, test, type Gangway } from '../support/window';

/** Bash writes line by line. The disk has room for the first, and nobody checks the close that fails for the second. */
const saveTooMuch = (path: string) =>
  promisify(execFile)('bash', ['-c', 'printf "a\\nand a line too many\\n" > "$0"', path]);

/** A `gangway mount` of the same user, on a host of its own. */
async function mountApart(g: Gangway, use: (point: string) => Promise<unknown>) {
  const [point, socket] = [join(g.root, 'mnt'), join(g.root, 'apart.sock')];
  fs.mkdirSync(point);
  const start = (...words: string[]) =>
    spawn(process.execPath, ['dist/gangway.cjs', ...words], { env: { ...process.env, ...g.env }, stdio: 'ignore' });
  const started = [start('host', '--socket', socket, '--share', `work=${g.shareFolder}`, '--fault', 'free=2')];
  try {
    await expect.poll(() => fs.existsSync(socket)).toBe(true);
    started.unshift(start('--host', `unix:${socket}`, 'mount', 'work', point));
    await expect.poll(() => mountLine(point)).toBeDefined();
    await use(point);
  } finally {
    for (const child of started) if (child.kill()) await once(child, 'exit');
  }
}

test('data that a mount gives up is announced until it is dismissed, whichever process lost it', async ({ launch }) => {
  const g = await launch({
    ownHost: { freeBytes: 2 },
    prepare(g) {
      const share = { name: 'share', mountAtStart: true, fuse: true, mountPoint: join(g.home, 'mnt') };
      fs.mkdirSync(join(g.env.XDG_CONFIG_HOME, 'gangway'));
      fs.writeFileSync(
        join(g.env.XDG_CONFIG_HOME, 'gangway/settings.json'),
        JSON.stringify({ version: 1, shares: [share] }),
      );
    },
  });
  const mounted = () => expect(g.page.getByRole('img', { name: /^Mounted on/ })).toBeVisible();
  const counter = () => g.page.getByRole('button', { name: /lost write/ });
  await mounted();
  await saveTooMuch(join(g.home, 'mnt/notes.txt'));
  await expect(g.page.getByText('Data written to share:/notes.txt was lost.')).toBeVisible();

  await mountApart(g, (point) => saveTooMuch(join(point, 'report.csv')));
  await expect(g.page.getByText('Data written to work:/report.csv was lost.')).toBeVisible();

  await g.quit();
  await g.start();
  await expect(counter()).toHaveText('2 lost writes');
  await g.review('lost-writes-toast');
  await g.page.getByRole('button', { name: 'Show', exact: true }).click();
  const dialog = g.page.getByRole('dialog', { name: 'Lost Writes' });
  const rows = dialog.getByRole('listitem');
  await expect(rows).toHaveText([/work:\/report.csv.*20 \w+ did not reach the host.*no space/, /share:\/notes.txt/]);
  await g.review('lost-writes');
  await g.expectAccessible();

  await rows.first().getByRole('button', { name: 'Dismiss' }).click();
  await expect(rows).toHaveText([/share:\/notes.txt/]);
  await dialog.getByRole('button', { name: 'Dismiss All' }).click();
  await expect(dialog).toBeHidden();
  await expect(counter()).toBeHidden();
});
