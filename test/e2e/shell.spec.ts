import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { DIST } from '../../build/paths';
import type { Bridge, Reply } from '../../electron/ipc/contract/core/wire';
import { readTree, writeTree } from '../support/host-folders';
import { sendAcross } from '../support/transfers';
import { expect, test } from '../support/window';

test('gives the page no Node, no permission and nowhere to go', async ({ browse }) => {
  const { app, page, pageErrors, left } = await browse({ share: { 'still here': '' } });
  const settings = await app.evaluate(({ BrowserWindow, app }) => ({
    ...BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences(),
    compositing: app.getGPUFeatureStatus().gpu_compositing,
  }));
  expect(settings).toMatchObject({ sandbox: true, contextIsolation: true, nodeIntegration: false, webSecurity: true });
  expect(settings.compositing).toMatch(/^disabled/);
  expect(fs.readFileSync(join(DIST, 'preload.cjs'), 'utf8').match(/require\(.*?\)/g)).toEqual(['require("electron")']);

  const seen = await page.evaluate(async () => {
    document.head.append(Object.assign(document.createElement('script'), { textContent: 'window.ran = true' }));
    document.head.append(Object.assign(document.createElement('style'), { textContent: 'body { order: 7 }' }));
    return {
      globals: ['require', 'process', 'Buffer', 'ran'].filter((name) => name in window),
      styled: getComputedStyle(document.body).order === '7',
      fetched: await fetch('/index.html').then(Boolean, () => false),
      notifications: await Notification.requestPermission(),
      opened: open('about:blank') !== null,
    };
  });
  expect(seen).toEqual({ globals: [], styled: false, fetched: false, notifications: 'denied', opened: false });
  await expect.poll(() => pageErrors.join()).toMatch(/inline script.*inline style.*connect/s);
  pageErrors.length = 0;
  await expect(left.names).toHaveText(['still here']);
});

test('validates each request, and returns failures whole', async ({ browse }) => {
  const { page } = await browse();
  const replies = await page.evaluate(async () => {
    const { gangway } = window as unknown as { gangway: Bridge };
    const ask = (id: number, method: string, input: unknown) =>
      new Promise<Reply>((resolve) => {
        gangway.listen((reply) => reply.id === id && resolve(reply));
        gangway.send({ type: 'open', contract: 'browsing', id, method, input });
      });
    return Promise.all([
      ask(-1, 'isFolder', { share: 'share', path: '/../up' }),
      ask(-2, 'constructor', undefined),
      ask(-3, 'isFolder', { share: 'share', path: '/absent' }),
    ]);
  });
  expect(replies.map((reply) => reply.type === 'failed' && reply.explanation)).toMatchObject([
    { code: 'EINVAL', cause: expect.stringContaining('path: must be absolute and normalised') },
    { code: 'EINVAL', cause: 'There is no request named browsing.constructor.' },
    { code: 'ENOENT', path: 'share:/absent', cause: 'It does not exist.' },
  ]);
});

test('refuses to navigate', async ({ launch }) => {
  const { app } = await launch();
  await app
    .evaluate(({ BrowserWindow }) => {
      const { webContents } = BrowserWindow.getAllWindows()[0];
      const refused = new Promise((resolve) => webContents.once('will-navigate', (e) => resolve(e.defaultPrevented)));
      void webContents.executeJavaScript("location.href = 'gangway://app/elsewhere.html'");
      return refused;
    })
    .then((refused) => expect(refused).toBe(true));
});

test('answers no page but its own', async ({ launch }) => {
  const { app, page, root, shareFolder } = await launch();
  const url = page.url();
  writeTree(root, { 'stranger.html': '' });
  for (const [name, from] of [
    ['stranger', `file://${root}/stranger.html`],
    ['own', url],
  ]) {
    const input = { folder: { share: 'share', path: '/' }, name };
    const script = `gangway.send(${JSON.stringify({ type: 'open', contract: 'browsing', id: -1, method: 'makeFile', input })})`;
    await app.evaluate(
      async ({ BrowserWindow, ipcMain }, [from, script]) => {
        const { webContents } = BrowserWindow.getAllWindows()[0];
        // Not loadURL's promise: it fails if the end of the load before is reported late.
        await new Promise((arrived) => {
          webContents.on('did-finish-load', () => webContents.getURL() === from && arrived(undefined));
          webContents.loadURL(from).catch(() => undefined);
        });
        await Promise.all([
          new Promise((heard) => ipcMain.once('gangway', heard)),
          webContents.executeJavaScript(script),
        ]);
      },
      [from, script],
    );
  }
  await expect.poll(() => readTree(shareFolder)).toEqual({ own: '' });
});

test('restores the layout and the bookmarks, and takes a location from a second start', async ({ launch }) => {
  const gangway = await launch({ share: { 'a/.dot': '', 'a/1': '', 'a/2': '', 'b/file': '' } });
  await gangway.left.open('a');
  await gangway.left.expectAt('share:/a');
  for (const keys of ['Control+D', 'Control+H', 'Control+2']) await gangway.page.keyboard.press(keys);
  await gangway.menu('View', 'Sort By', 'Descending');
  await gangway.resize([900, 640]);
  await gangway.page.keyboard.press('Control+T');
  await expect(gangway.page.getByRole('tab')).toHaveCount(2);
  await gangway.left.goTo('share:/');
  await gangway.page.keyboard.press('Control+Tab');
  await gangway.requestClose();
  await gangway.ended();

  const { page, left, right, home, env, hostWords } = await gangway.start();
  await expect(page.getByRole('tab')).toHaveText(['a', 'share']);
  await expect(left.names).toHaveText(['2', '1', '.dot']);
  await expect(left.grid.getByRole('columnheader')).toHaveCount(0);
  await right.expectAt(home);
  expect(await page.evaluate(() => [innerWidth, innerHeight])).toEqual([900, 640]);

  const again = (...words: string[]) =>
    promisify(execFile)(process.execPath, [join(DIST, 'gangway.cjs'), ...words], { env: { ...process.env, ...env } });
  await again(...hostWords, 'open', 'share:/b/file');
  await expect(page.getByRole('tab')).toHaveText(['a', 'share', 'b']);
  await expect(left.selectedNames).toHaveText(['file']);
  await again('--share', `other=${home}`);
  await expect(page.getByRole('alert')).toContainText('Gangway is already running.');

  const bookmark = page.getByRole('navigation').getByRole('button', { name: 'a', exact: true });
  await bookmark.click();
  await left.expectAt('share:/a');
  await bookmark.click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Remove Bookmark' }).click();
  await expect(bookmark).toHaveCount(0);
});

test('opens all that version 1 of each format has stored', async ({ launch }) => {
  const location = { share: 'share', path: '/a' };
  const pane = { location, view: 'details', order: { column: 'size', descending: true } };
  const layout = {
    preferences: { showSidebar: true, showHidden: true },
    tabs: [
      { kind: 'editor', state: { share: 'share', path: '/a/long' } },
      { kind: 'folders', state: { panes: [pane, { ...pane, location: null }], activeIndex: 0, split: 0.5 } },
    ],
    activeTab: 1,
    host: 'embedded:share',
  };
  const stored = (value: object) => JSON.stringify({ version: 1, ...value });
  const { page, left } = await launch({
    share: { 'a/.dot': 'xx', 'a/long': 'xxx', 'a/short': 'x' },
    prepare({ env }) {
      writeTree(env.XDG_STATE_HOME, {
        'gangway/layout.json': stored(layout),
        'gangway/window.json': stored({ width: 900, height: 640, maximized: false }),
      });
      writeTree(env.XDG_CONFIG_HOME, {
        'gangway/bookmarks.json': stored({ bookmarks: [location] }),
        'gangway/transfers.json': stored({ verify: true }),
      });
    },
  });
  await expect(page.getByRole('tab')).toHaveText(['long', 'a']);
  await expect(left.names).toHaveText(['long', '.dot', 'short']);
  await expect(page.getByRole('navigation').getByRole('button', { name: 'a', exact: true })).toBeVisible();
  expect(await page.evaluate(() => [innerWidth, innerHeight])).toEqual([900, 640]);
  await page.keyboard.press('Control+J');
  await expect(page.getByRole('checkbox', { name: 'Verify copies' })).toBeChecked();
  await expect(page.getByRole('alert')).toHaveCount(0);
});

test('sets a damaged layout aside, and reloads a crashed page without stopping a transfer', async ({ launch }) => {
  const { app, page, left, host, home, env } = await launch({
    ownHost: {},
    share: { 'cargo.txt': 'cargo' },
    prepare: ({ env }) => writeTree(env.XDG_STATE_HOME, { 'gangway/layout.json': '{ "version": 1, "tabs": 7' }),
  });
  await expect(page.getByRole('alert')).toContainText('It is damaged, and has been set aside');
  expect(Object.values(readTree(join(env.XDG_STATE_HOME, 'gangway'), 'latin1'))).toContain('{ "version": 1, "tabs": 7');

  const read = host.holdCall('READ');
  await left.select('cargo.txt');
  await sendAcross({ page });
  await read.reached;
  await app.evaluate(async ({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0];
    process.kill(webContents.getOSProcessId(), 'SIGKILL');
    await new Promise((loaded) => webContents.once('did-finish-load', () => loaded(true)));
  });
  read.release();
  // Playwright gives up on a page that has crashed, so the main process looks at the new one.
  const names = () =>
    app.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].webContents.executeJavaScript(
        "[...document.querySelectorAll('[role=grid] .name')].map((name) => name.textContent)",
      ),
    );
  await expect.poll(names).toEqual(['cargo.txt', 'cargo.txt']);
  expect(fs.readFileSync(join(home, 'cargo.txt'), 'utf8')).toBe('cargo');
});
