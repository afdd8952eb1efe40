// Real X11 drags and the real clipboard, with Thunar and xclip on the other side. test/desktop has other programs.
import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MiB } from '../../electron/base/units';
import { Desktop, RIGHT } from '../support/desktop';
import { readTree, writeTree } from '../support/host-folders';
import { takeFuseAway } from '../support/no-fuse';
import { BLANK, GNOME_FILES, testOn, THUNAR } from '../support/scene';
import { report } from '../support/transfers';
import { expect, type Gangway } from '../support/window';

const AWKWARD = 'a #1 100% “é”?.txt';

const test = testOn(() => new Desktop());

const copiesFolder = ({ env }: Gangway): string => join(env.XDG_STATE_HOME, 'gangway/working-copies');

function makeHuge(g: Gangway): void {
  fs.writeFileSync(join(g.shareFolder, 'huge.iso'), '');
  fs.truncateSync(join(g.shareFolder, 'huge.iso'), 129 * MiB);
}

test('drags files and folders in from Thunar and out to it', async ({ stage, desktop }) => {
  const incoming = { [AWKWARD]: 'in', 'папка/deep/leaf': 'leaf' };
  const share = { inbox: null, 'album/日本/song': 'song', 'back.txt': 'back', 'over.txt': 'over' };
  const scene = await stage({ share }, incoming);
  const { g } = scene;
  await scene.open(THUNAR);

  await test.step('in, as a copy and with Shift as a move', async () => {
    await scene.carryIn();
    await scene.dropOn(g.right.grid, 'Copy to Home');
    await expect(report(g, 'Copied 2 items to Home')).toBeVisible();
    expect([readTree(g.home), readTree(scene.desk)]).toEqual([incoming, incoming]);
    await scene.carryIn();
    await desktop.xdotool('keydown', 'shift');
    await scene.dropOn(g.page.getByRole('navigation').getByRole('button', { name: /^share/ }), 'Move to share');
    await desktop.xdotool('keyup', 'shift');
    await expect(report(g, 'Moved 2 items to share')).toBeVisible();
    expect(readTree(scene.desk)).toEqual({});
    expect(fs.readFileSync(join(g.shareFolder, AWKWARD), 'utf8')).toBe('in');
    await g.left.goTo('share:/');
    await expect(g.left.name(AWKWARD)).toBeVisible();
  });

  await test.step('out, from a mount that nobody set up', async () => {
    await g.left.select('album', AWKWARD);
    await scene.dragOut('album');
    await expect.poll(() => readTree(scene.desk)).toEqual({ [AWKWARD]: 'in', 'album/日本/song': 'song' });
    expect(fs.existsSync(copiesFolder(g))).toBe(false);
  });

  await test.step('out and back again, where it means the original', async () => {
    await scene.carryOut(g.left.name('back.txt'));
    const inbox = await scene.centreOf(g.left.row('inbox'));
    await desktop.glide(BLANK, inbox);
    await desktop.stirUntil(inbox, () =>
      expect(g.left.root).toHaveAttribute('data-location', 'share:/inbox', { timeout: 200 }),
    );
    await g.left.expectAt('share:/inbox');
    await scene.dropOn(g.left.grid, 'Move to inbox');
    await expect.poll(() => readTree(join(g.shareFolder, 'inbox'))).toEqual({ 'back.txt': 'back' });
    expect(fs.existsSync(join(g.shareFolder, 'back.txt'))).toBe(false);
    await g.left.goTo('share:/');
  });

  await test.step('out to a window that lies on top', async () => {
    await desktop.place(scene.other.window, { ...RIGHT, x: 400 });
    await scene.dragOut('over.txt', { x: 800, y: 480 }, () => desktop.xdotool('windowraise', scene.other.window));
    expect(fs.existsSync(join(g.home, 'over.txt'))).toBe(false);
  });
});

test('shares the clipboard with Thunar and xclip', async ({ stage, desktop }) => {
  const share = { 'album/song': 'song', 'cut.txt': 'cut', 'moved.txt': 'moved', 'line\nbreak': 'old' };
  const scene = await stage({ share, home: { 'mine.txt': 'mine' }, prepare: makeHuge }, { [AWKWARD]: 'in' });
  const { g } = scene;
  const { keyboard } = g.page;
  await scene.open(THUNAR);

  await test.step('from Thunar, copied and cut', async () => {
    await scene.takeAllInPeer('copy');
    await g.right.focus();
    await keyboard.press('Control+V');
    await expect(report(g, `Copied “${AWKWARD}” to Home`)).toBeVisible();
    await scene.takeAllInPeer('cut');
    await g.left.focus();
    await keyboard.press('Control+V');
    await expect(report(g, `Moved “${AWKWARD}” to share`)).toBeVisible();
    expect(readTree(scene.desk)).toEqual({});
    await expect.poll(() => desktop.readClipboard(GNOME_FILES)).toBe('');
  });

  await test.step('the real files are offered, in every format and at any size', async () => {
    await expect(g.left.name(AWKWARD)).toBeVisible();
    await keyboard.press('Control+A');
    await keyboard.press('Control+C');
    const paths = await scene.untilOffered(fs.readdirSync(g.shareFolder));
    const pathOf = (name: string) => paths.find((path) => path.endsWith(`/${name}`))!;
    writeTree(g.shareFolder, { 'line\nbreak': 'changed since' });
    expect(fs.readFileSync(pathOf('line\nbreak'), 'utf8')).toBe('changed since');
    expect(fs.statSync(pathOf('huge.iso')).size).toBe(129 * MiB);
    expect(await desktop.readClipboard('UTF8_STRING')).toBe(paths.join('\n'));
    expect(fs.existsSync(copiesFolder(g))).toBe(false);
  });

  await test.step('a cut moves, from the share and from the guest', async () => {
    for (const [pane, name] of [[g.left, 'moved.txt'] as const, [g.right, 'mine.txt'] as const]) {
      await pane.select(name);
      await keyboard.press('Control+X');
      await scene.untilOffered([name]);
      expect(await desktop.readClipboard('application/x-kde-cutselection')).toBe('1');
      await scene.pasteInPeer(name);
      await expect(pane.row(name)).toBeHidden();
    }
    expect(readTree(scene.desk)).toEqual({ 'moved.txt': 'moved', 'mine.txt': 'mine' });
    expect(fs.existsSync(join(g.shareFolder, 'moved.txt'))).toBe(false);
  });

  await test.step("a cut ends when another program copies, and a path in the mount is the share's file", async () => {
    await g.left.select('cut.txt');
    await keyboard.press('Control+X');
    const [path] = await scene.untilOffered(['cut.txt']);
    await expect(g.left.row('cut.txt')).toHaveClass(/faded/);
    const uris = [pathToFileURL(path), 'file:///caf%E9', 'smb://server/a'];
    await desktop.writeClipboard('UTF8_STRING', 'words');
    await expect(g.left.row('cut.txt')).not.toHaveClass(/faded/);
    await desktop.writeClipboard(GNOME_FILES, ['cut', ...uris].join('\n'));
    const { ino } = fs.statSync(join(g.shareFolder, 'cut.txt'));
    await g.left.contextMenu('album', 'Paste into Folder');
    await expect(g.page.getByRole('alert')).toHaveText([/not valid UTF-8/, /not a file on the guest's own disk/]);
    await expect
      .poll(() => fs.statSync(join(g.shareFolder, 'album/cut.txt'), { throwIfNoEntry: false })?.ino)
      .toBe(ino);
  });
});

test('without FUSE, other programs get whole copies, whose saves go back', async ({ stage, desktop }) => {
  const share = { 'album/song': 'song', 'album/lyrics': 'lyrics' };
  const scene = await stage({ share, ownHost: {}, prepare: (g) => [makeHuge(g), takeFuseAway(g)] });
  const { g } = scene;
  const album = () => readTree(join(g.shareFolder, 'album'));

  await desktop.writeClipboard('text/uri-list', 'file:///earlier\r\n');
  const reading = g.host.holdCall('READ');
  await g.left.select('album');
  await g.page.keyboard.press('Control+X');
  await reading.reached;
  await scene.untilOffered([]);
  reading.release();
  const [path] = await scene.untilOffered(['album']);
  expect(readTree(path)).toEqual(album());
  expect(await desktop.readClipboard(GNOME_FILES)).toMatch(/^copy\n/);
  writeTree(path, { song: 'saved', cover: 'new' });
  await expect.poll(album).toEqual({ song: 'saved', lyrics: 'lyrics', cover: 'new' });

  await g.left.select('huge.iso');
  await g.page.keyboard.press('Control+C');
  await expect(report(g, '“huge.iso” can be pasted only in Gangway')).toBeVisible();
  await expect(g.page.getByRole('button', { name: 'Make the Copy' })).toBeVisible();
  expect(await desktop.readClipboard('UTF8_STRING')).toBe('share:/huge.iso');
  await g.review('large-copy');

  await g.quit();
  writeTree(path, { lyrics: 'saved after the quit' });
  await g.start();
  await expect.poll(album).toEqual({ song: 'saved', lyrics: 'saved after the quit', cover: 'new' });
});
