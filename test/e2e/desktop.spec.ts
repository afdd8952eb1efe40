// Real X11 drags and the real clipboard, with Thunar and xclip on the other side.
import fs from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Locator } from '@playwright/test';
import { MiB } from '../../electron/base/units';
import { Desktop, type Point } from '../support/desktop';
import { readTree, writeTree, type Tree } from '../support/host-folders';
import { report, stagingFolder } from '../support/transfers';
import { test as base, expect, type Gangway, type LaunchOptions } from '../support/window';

const GNOME_FILES = 'x-special/gnome-copied-files';
const AWKWARD = 'a #1 100% “é”?.txt';
const WINDOW = { x: 0, y: 0, width: 900, height: 600 };
const THUNAR = { x: 920, y: 0, width: 560, height: 600 };
/** Thunar shows its first icon at the top left of its view, and has blank space below. */
const FIRST_ICON = { x: THUNAR.x + 245, y: 125 };
const BLANK = { x: THUNAR.x + 400, y: 480 };

class Scene {
  g!: Gangway;
  window!: string;
  thunar!: Awaited<ReturnType<Desktop['openThunar']>>;

  constructor(readonly desktop: Desktop) {}

  /** What Thunar shows. */
  get desk(): string {
    return join(this.g.root, 'desk');
  }

  get badge(): Locator {
    return this.g.page.locator('.drag-badge');
  }

  async arrange(g: Gangway, desk: Tree): Promise<void> {
    this.g = g;
    fs.mkdirSync(this.desk);
    writeTree(this.desk, desk);
    this.window = await this.desktop.windowTitled('Gangway$');
    await this.desktop.place(this.window, WINDOW);
    await expect.poll(() => g.page.evaluate(() => innerWidth)).toBe(WINDOW.width);
    this.thunar = await this.desktop.openThunar(this.desk, THUNAR);
  }

  async centreOf(target: Locator): Promise<Point> {
    const { x, y, width, height } = (await target.boundingBox())!;
    return { x: Math.round(x + width / 2), y: Math.round(y + height / 2) };
  }

  /** Takes an entry out of the window, and keeps the button down. */
  async carryOut(entry: Locator, to = BLANK, oncePickedUp?: () => Promise<unknown>): Promise<void> {
    const from = await this.centreOf(entry);
    await this.desktop.activate(this.window);
    await this.desktop.xdotool('mousemove', from.x, from.y, 'mousedown', 1);
    await this.desktop.stirUntil({ x: from.x + 20, y: from.y }, () => expect(this.badge).toBeVisible({ timeout: 200 }));
    await oncePickedUp?.();
    await this.desktop.glide(from, to);
  }

  async untilDesktopCarriesIt(at = BLANK): Promise<void> {
    await this.desktop.stirUntil(at, () => this.desktop.xdotool('search', '--name', 'Chromium Drag'));
  }

  /** Thunar gives no sign that it is ready for a drop or a paste, so one that it missed is made again, more slowly. */
  async untilThunarHas(name: string, attempt: (patience: number) => Promise<unknown>): Promise<void> {
    let attempts = 0;
    await expect(async () => {
      await attempt(++attempts);
      await expect.poll(() => fs.readdirSync(this.desk), { timeout: 5000 * attempts }).toContain(name);
    }).toPass({ timeout: 60_000 });
  }

  dragOut(name: string, at = BLANK, oncePickedUp?: () => Promise<unknown>): Promise<void> {
    return this.untilThunarHas(name, async (patience) => {
      await this.carryOut(this.g.left.name(name), at, oncePickedUp);
      await this.untilDesktopCarriesIt(at);
      await this.desktop.glide({ x: at.x - 20, y: at.y }, at, 12 * patience);
      await this.desktop.xdotool('mouseup', 1);
    });
  }

  pasteInThunar(name: string): Promise<void> {
    return this.untilThunarHas(name, () => this.pressInThunar('ctrl+v'));
  }

  async pressInThunar(...keys: string[]): Promise<void> {
    await this.desktop.activate(this.thunar.window);
    await this.desktop.xdotool('mousemove', BLANK.x, BLANK.y, 'click', 1, 'key', ...keys);
  }

  /** The clipboard is also the only way to see that Thunar has listed and selected everything. */
  async takeAllInThunar(verb: 'copy' | 'cut'): Promise<void> {
    const names = fs.readdirSync(this.desk).sort();
    await expect(async () => {
      await this.pressInThunar('ctrl+a', verb === 'cut' ? 'ctrl+x' : 'ctrl+c');
      const [said, ...uris] = (await this.desktop.readClipboard(GNOME_FILES)).trim().split(/\r?\n/);
      expect([said, uris.map((uri) => relative(this.desk, fileURLToPath(uri))).sort()]).toEqual([verb, names]);
    }).toPass({ timeout: 20_000 });
  }

  /** Drops once the window says what it will do. */
  async dropOn(target: Locator, words: string): Promise<void> {
    const to = await this.centreOf(target);
    await this.desktop.glide(BLANK, to);
    await this.desktop.stirUntil(to, () => expect(this.badge).toContainText(words, { timeout: 200 }));
    await this.desktop.xdotool('mouseup', 1);
    await expect(this.badge).toBeHidden();
  }

  /** Picks up all that Thunar shows, and keeps the button down. */
  async carryIn(): Promise<void> {
    await this.takeAllInThunar('copy');
    await this.desktop.xdotool('mousemove', FIRST_ICON.x, FIRST_ICON.y, 'mousedown', 1);
    await this.desktop.glide(FIRST_ICON, BLANK);
  }
}

const test = base.extend<{ desktop: Desktop; stage: (options: LaunchOptions, desk?: Tree) => Promise<Scene> }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async desktop({}, use) {
    const desktop = new Desktop();
    try {
      await desktop.start();
      await use(desktop);
    } finally {
      await desktop.stop();
    }
  },
  // Named first, the desktop outlives the window.
  async stage({ desktop, launch }, use) {
    await use(async (options, desk = {}) => {
      const scene = new Scene(desktop);
      // Names must survive a guest whose locale knows only ASCII.
      await scene.arrange(await launch({ ...options, env: { ...desktop.env, LC_CTYPE: 'C' } }), desk);
      return scene;
    });
  },
});

const staged = (g: Gangway): string[] => Object.keys(readTree(stagingFolder(g)));

function makeHuge(g: Gangway): void {
  fs.writeFileSync(join(g.shareFolder, 'huge.iso'), '');
  fs.truncateSync(join(g.shareFolder, 'huge.iso'), 129 * MiB);
}

test('drags files and folders in from Thunar and out to it', async ({ stage, desktop }) => {
  const incoming = { [AWKWARD]: 'in', 'папка/deep/leaf': 'leaf' };
  const share = { inbox: null, 'album/日本/song': 'song', 'back.txt': 'back', 'over.txt': 'over' };
  const scene = await stage({ share, prepare: makeHuge }, incoming);
  const { g } = scene;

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

  await test.step('out, through a private folder', async () => {
    await g.left.select('album', AWKWARD);
    await scene.dragOut('album');
    await expect.poll(() => readTree(scene.desk)).toEqual({ [AWKWARD]: 'in', 'album/日本/song': 'song' });
    expect(fs.statSync(stagingFolder(g)).mode & 0o777).toBe(0o700);
  });

  await test.step('out and back again, where it means the original', async () => {
    await scene.carryOut(g.left.name('back.txt'));
    await scene.untilDesktopCarriesIt();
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

  await test.step('too large, with Download', async () => {
    await scene.carryOut(g.left.name('huge.iso'));
    const notice = g.page.getByRole('alert').filter({ hasText: 'Too large to drag out: “huge.iso”' });
    await expect(notice).toBeVisible();
    await desktop.xdotool('mouseup', 1);
    await notice.getByRole('button', { name: 'Download' }).click();
    await expect(report(g, 'Copied “huge.iso” to Home')).toBeVisible();
    expect(fs.statSync(join(g.home, 'huge.iso')).size).toBe(129 * MiB);
    expect(staged(g).join()).not.toContain('huge.iso');
  });

  await test.step('out to a window that lies on top', async () => {
    await desktop.place(scene.thunar.window, { ...THUNAR, x: 400 });
    await scene.dragOut('over.txt', { x: 800, y: 480 }, () => desktop.xdotool('windowraise', scene.thunar.window));
    expect(fs.existsSync(join(g.home, 'over.txt'))).toBe(false);
  });

  expect(staged(g).join()).toContain('album/');
  await g.quit();
  expect(staged(g)).toEqual([]);
});

test('shares the clipboard with Thunar and xclip', async ({ stage, desktop }) => {
  const share = { 'album/song': 'song', 'cut.txt': 'cut' };
  const scene = await stage({ share, home: { 'mine.txt': 'mine' }, prepare: makeHuge }, { [AWKWARD]: 'in' });
  const { g } = scene;
  const { keyboard } = g.page;
  const isPastable = async () => {
    const uris = (await desktop.readClipboard(GNOME_FILES)).split('\n').slice(1);
    return uris.length > 0 && uris.every((uri) => fs.existsSync(fileURLToPath(uri)));
  };

  await test.step('from Thunar, copied and cut', async () => {
    await scene.takeAllInThunar('copy');
    await g.right.focus();
    await keyboard.press('Control+V');
    await expect(report(g, `Copied “${AWKWARD}” to Home`)).toBeVisible();
    await scene.takeAllInThunar('cut');
    await g.left.focus();
    await keyboard.press('Control+V');
    await expect(report(g, `Moved “${AWKWARD}” to share`)).toBeVisible();
    expect(readTree(scene.desk)).toEqual({});
    await expect.poll(() => desktop.readClipboard(GNOME_FILES)).toBe('');
  });

  await test.step('to Thunar, from the share and from the guest', async () => {
    await g.left.select('album', AWKWARD);
    await keyboard.press('Control+C');
    await expect.poll(isPastable).toBe(true);
    await scene.pasteInThunar('album');
    await g.right.select('mine.txt');
    await keyboard.press('Control+X');
    await expect.poll(() => desktop.readClipboard(GNOME_FILES)).toBe(`cut\n${pathToFileURL(join(g.home, 'mine.txt'))}`);
    await scene.pasteInThunar('mine.txt');
    await expect
      .poll(() => readTree(scene.desk))
      .toEqual({ [AWKWARD]: 'in', 'album/song': 'song', 'mine.txt': 'mine' });
    await expect.poll(() => readTree(g.home)).toEqual({ [AWKWARD]: 'in' });
  });

  await test.step('a cut from the share is offered as a copy, and ends when another program copies', async () => {
    await g.left.select('cut.txt');
    await keyboard.press('Control+X');
    await expect.poll(() => desktop.readClipboard(GNOME_FILES)).toMatch(/^copy\nfile:\S+\/cut\.txt$/);
    const uris = [pathToFileURL(join(scene.desk, 'mine.txt')), 'file:///caf%E9', 'smb://server/a'];
    await desktop.writeClipboard('text/uri-list', uris.map((uri) => `${uri}\r\n`).join(''));
    await g.right.focus();
    await keyboard.press('Control+V');
    await expect(g.page.getByRole('alert')).toHaveText([/not valid UTF-8/, /not a file on the guest's own disk/]);
    await expect.poll(() => readTree(g.home)).toEqual({ [AWKWARD]: 'in', 'mine.txt': 'mine' });
    await expect(g.left.row('cut.txt')).not.toHaveClass(/faded/);
    await keyboard.press('Escape');
  });

  await test.step('what is too large to stage can still be pasted in the window', async () => {
    await g.left.select('huge.iso');
    await keyboard.press('Control+X');
    await expect(report(g, '“huge.iso” can be pasted only in Gangway')).toBeVisible();
    expect(await desktop.readClipboard('UTF8_STRING')).toBe('share:/huge.iso');
    await g.left.contextMenu('album', 'Paste into Folder');
    await expect.poll(() => fs.readdirSync(join(g.shareFolder, 'album'))).toEqual(['huge.iso', 'song']);
  });

  await g.kill();
  expect(staged(g).join()).toContain('album/');
  await g.start();
  await expect.poll(() => fs.readdirSync(stagingFolder(g))).toEqual([]);
});

test('hands over the mounted path, with no staging at any size', async ({ stage, desktop }) => {
  const mountPointOf = ({ root }: Gangway) => join(root, 'mounted');
  const scene = await stage({
    prepare(g) {
      makeHuge(g);
      const shares = [{ name: 'share', options: '', mountAtStart: true, fuse: true, mountPoint: mountPointOf(g) }];
      writeTree(g.env.XDG_CONFIG_HOME, { 'gangway/settings.json': JSON.stringify({ version: 1, shares }) });
    },
  });
  const { g } = scene;
  await g.left.select('huge.iso');
  await g.page.keyboard.press('Control+X');
  await expect.poll(() => desktop.readClipboard(GNOME_FILES)).toBe(`cut\n${pathToFileURL(mountPointOf(g))}/huge.iso`);
  await scene.dragOut('huge.iso');
  await expect.poll(() => fs.statSync(join(scene.desk, 'huge.iso')).size).toBe(129 * MiB);
  expect(fs.existsSync(stagingFolder(g))).toBe(false);
  await scene.thunar.close();
});
