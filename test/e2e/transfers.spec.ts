import { createHash, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { MiB } from '../../electron/base/units';
import { STATUS } from '../../electron/shfl/status';
import { readTree } from '../support/host-folders';
import { takeFuseAway } from '../support/no-fuse';
import { button, drawerOf, report, reshare, sendAcross } from '../support/transfers';
import { expect, test, type Gangway } from '../support/window';

const IMAGE = randomBytes(48 * MiB);
const digest = (bytes: Uint8Array) => createHash('sha1').update(bytes).digest('hex');

/** Copies the image to the share, and holds the host's answers from some way in. */
async function startHeldCopy(g: Gangway) {
  const held = g.host.holdCall({ name: 'WRITE', nth: 5, times: Infinity });
  await g.right.select('disk.img');
  await sendAcross(g);
  await held.reached;
  return held;
}

async function takeArrivedImage(g: Gangway): Promise<void> {
  await expect.poll(() => fs.readdirSync(g.shareFolder)).toEqual(['disk.img']);
  expect(digest(fs.readFileSync(join(g.shareFolder, 'disk.img')))).toBe(digest(IMAGE));
  await expect(report(g, 'Copied “disk.img” to share')).toBeVisible();
  if (await drawerOf(g).isVisible()) await button(drawerOf(g), 'Clear Finished').click();
  fs.unlinkSync(join(g.shareFolder, 'disk.img'));
}

test('shows progress, pauses, cancels and retries, and goes on through a crash of the page', async ({ launch }) => {
  const g = await launch({ ownHost: {}, home: { 'disk.img': IMAGE } });
  const drawer = drawerOf(g);

  // A speed shows only once something has moved while the drawer was looking.
  let held = await startHeldCopy(g);
  await expect(drawer).toBeVisible();
  const earlier = held;
  held = g.host.holdCall({ name: 'WRITE', times: Infinity });
  earlier.release();
  await expect(drawer).toContainText(/[\d.]+ MiB of 48.0 MiB · 0 of 1 item · [\d.]+ \w+\/s · .+ left/);
  await button(drawer, 'Pause').press('Enter');
  held.release();
  await expect(drawer).toContainText('Paused');
  await g.expectAccessible();
  await g.review('drawer-paused');
  expect(fs.existsSync(join(g.shareFolder, 'disk.img'))).toBe(false);
  await g.page.keyboard.press('Enter');
  await expect(drawer).toContainText('1 file · 48.0 MiB');
  await expect(drawer).toBeFocused();
  await takeArrivedImage(g);

  held = await startHeldCopy(g);
  await button(drawer, 'Cancel').click();
  held.release();
  await expect(report(g, 'Stopped copying “disk.img” to share')).toBeVisible();
  expect(fs.readdirSync(g.shareFolder)).toEqual([]);

  held = g.host.holdCall({ name: 'WRITE', nth: 5, times: Infinity });
  await button(drawer, 'Retry').click();
  await held.reached;
  // Playwright loses a page that crashes, so from here on it is read through the main process.
  await g.app.evaluate(async ({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0];
    process.kill(webContents.getOSProcessId(), 'SIGKILL');
    await new Promise((resolve) => webContents.once('did-finish-load', () => resolve(undefined)));
  });
  const pageText = () =>
    g.app.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].webContents.executeJavaScript('document.body.innerText'),
    );
  await expect.poll(pageText).toContain('Copying “disk.img” to share');
  held.release();
  await expect.poll(pageText).toContain('Copied “disk.img” to share');
  expect(await pageText()).not.toContain('Stopped copying');
  expect(digest(fs.readFileSync(join(g.shareFolder, 'disk.img')))).toBe(digest(IMAGE));
});

test('asks about links and busy files, names each failure, and verifies on request', async ({ launch }) => {
  const home = { 'kit/fine': 'fine', 'kit/torn': 'torn', 'kit/flaky': 'flaky', 'kit/link': { link: 'fine' } };
  const g = await launch({
    ownHost: { windows: true },
    home,
    share: { 'open.doc': 'held' },
    prepare: (one) => reshare(one, { symlinks: false }),
  });
  const [drawer, question] = [drawerOf(g), g.page.getByRole('alertdialog')];
  g.host.failCall({ name: 'RENAME', path: 'kit/flaky', times: Infinity }, STATUS.ACCESS_DENIED);
  g.host.failCall({ name: 'RENAME', path: 'kit/torn' }, STATUS.DEV_IO_ERROR);
  await g.menu('Edit', 'Verify Copies');
  await g.right.select('kit');
  await sendAcross(g);

  await expect(question).toContainText(/The link “link” cannot be made there.*VBoxManage setextradata/);
  await g.review('link');
  await g.page.reload();
  await button(question, 'Copy Its Target').click();
  await expect(drawer).toContainText('Could not finish copying “kit” to share');
  await expect(drawer.getByRole('checkbox', { name: 'Verify copies' })).toBeChecked();
  await g.review('drawer-failed');
  expect(readTree(join(g.shareFolder, 'kit'))).toEqual({ fine: 'fine', link: 'fine' });
  expect(g.host.statistics().calls.READ).toBeGreaterThanOrEqual(2);

  await button(drawer, 'Details').click();
  const failures = g.page.getByRole('list', { name: 'Failed' }).getByRole('listitem');
  await expect(failures).toHaveCount(2);
  await expect(failures.filter({ hasText: 'torn' })).toContainText('read or write error');
  await expect(failures.filter({ hasText: 'flaky' })).toContainText('lacks permission');
  await g.expectAccessible();
  await g.review('summary');
  g.host.clearCallFaults();
  for (const name of ['torn', 'link']) fs.unlinkSync(join(g.home, 'kit', name));
  await button(g.page.getByRole('dialog'), 'Retry').click();
  await expect(drawer.getByRole('listitem')).toHaveText([/^Copied “kit” to share/]);
  expect(readTree(join(g.shareFolder, 'kit'))).toEqual({ fine: 'fine', flaky: 'flaky', link: 'fine' });

  const letGo = g.host.holdFile(join(g.shareFolder, 'open.doc'));
  await g.left.select('open.doc');
  await g.page.keyboard.press('Delete');
  await expect(question).toContainText('“open.doc” is in use');
  await g.expectAccessible();
  await g.review('busy');
  await button(question, 'Skip').click();
  await expect(report(g, 'Skipped moving “open.doc” to the trash')).toBeVisible();
  await g.page.keyboard.press('Delete');
  await expect(button(question, 'Retry')).toBeFocused();
  letGo();
  await g.page.keyboard.press('Enter');
  await expect(report(g, 'Moved “open.doc” to the trash')).toBeVisible();
  expect(fs.existsSync(join(g.shareFolder, 'open.doc'))).toBe(false);
});

test('offers to resume after kill -9, asks before quitting, and cleans up', async ({ launch }) => {
  const g = await launch({ ownHost: {}, home: { 'disk.img': IMAGE } });
  const interrupted = () =>
    drawerOf(g).getByRole('listitem', { name: 'Copying “disk.img” to share on the host was interrupted' });
  const question = () => g.page.getByRole('alertdialog', { name: 'A transfer has not finished' });

  let held = await startHeldCopy(g);
  await g.kill();
  held.release();
  expect(fs.readdirSync(g.shareFolder)).toEqual([expect.not.stringMatching('disk.img')]);
  await g.start();
  await expect(interrupted()).toBeVisible();
  await g.expectAccessible();
  await g.review('interrupted');
  await button(interrupted(), 'Resume').click();
  await takeArrivedImage(g);

  held = await startHeldCopy(g);
  await button(drawerOf(g), 'Pause').click();
  await expect(drawerOf(g)).toContainText('Paused');
  held.release();
  await g.requestClose();
  await g.review('quit');
  await button(question(), 'Cancel').click();
  await g.requestClose();
  await button(question(), 'Quit Now').dispatchEvent('click');
  await g.ended();
  expect(g.host.statistics().openHandles).toBe(0);
  await g.start();
  await expect(interrupted()).toContainText(/MiB of unfinished files kept/);
  await button(interrupted(), 'Clean Up').click();
  await expect.poll(() => fs.readdirSync(g.shareFolder)).toEqual([]);

  held = await startHeldCopy(g);
  await g.requestClose();
  await button(question(), 'Quit When Finished').click();
  await expect(drawerOf(g)).toContainText('Gangway will quit when these have finished.');
  await g.review('drawer-running');
  held.release();
  await g.ended();
  expect(digest(fs.readFileSync(join(g.shareFolder, 'disk.img')))).toBe(digest(IMAGE));
});

test('says when a drag was let go before its copy was ready, and respects a read-only share', async ({ launch }) => {
  const g = await launch({
    ownHost: {},
    share: { 'slow.txt': 'slow' },
    home: { 'mine.txt': 'mine' },
    prepare(one) {
      reshare(one, { readOnly: true });
      // Only without FUSE is a copy made for a drag.
      takeFuseAway(one);
    },
  });
  const { mouse } = g.page;
  await g.right.name('mine.txt').hover();
  await mouse.down();
  await g.right.grid.hover();
  await g.left.grid.hover();
  await expect(g.page.locator('.drag-badge')).toContainText('The share is read-only');
  await mouse.up();
  await expect(g.page.getByRole('button', { name: 'Copy to Other Pane' })).toBeDisabled();

  const held = g.host.holdCall('READ');
  await g.left.name('slow.txt').hover();
  await mouse.down();
  await mouse.move(-20, 300, { steps: 8 });
  await held.reached;
  await mouse.up();
  held.release();
  const notice = g.page.getByRole('alert').filter({ hasText: 'You let go too soon to drag out “slow.txt”' });
  await expect(notice).toBeVisible();
  await g.review('too-soon');
  await button(notice, 'Download').click();
  await expect.poll(() => readTree(g.home)).toEqual({ 'mine.txt': 'mine', 'slow.txt': 'slow' });
});
