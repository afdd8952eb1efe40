// Gangway on the left of a desktop and another program on the right, worked with a real pointer and real keys.
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Locator } from '@playwright/test';
import { LEFT, RIGHT, type Desktop, type Point } from './desktop';
import { writeTree, type Tree } from './host-folders';
import { test as base, expect, type Gangway, type LaunchOptions } from './window';

export const GNOME_FILES = 'x-special/gnome-copied-files';
/** Every file manager has blank space there. */
export const BLANK = { x: RIGHT.x + 480, y: 350 };

const SHAPE = { version: 1, width: LEFT.width, height: LEFT.height, maximized: false };

export interface Peer {
  /** The program, and the words that come before the path that it shows. */
  command: string[];
  /** Where a file manager draws its first entry. */
  firstIcon?: Point;
  /** The key that chooses Copy, if it answers a drop with a menu. */
  dropKey?: string;
}

export const THUNAR: Peer = { command: ['thunar'], firstIcon: { x: RIGHT.x + 245, y: 125 } };

export class Scene {
  peer!: Peer;
  /** How long the first sign of a drop or a paste may take. */
  arrivalMs = 5000;
  window!: string;
  /** Where the page begins on the screen. */
  origin!: Point;
  other!: Awaited<ReturnType<Desktop['open']>>;

  constructor(
    readonly desktop: Desktop,
    readonly g: Gangway,
  ) {}

  /** What the file manager shows. */
  get desk(): string {
    return join(this.g.root, 'desk');
  }

  get badge(): Locator {
    return this.g.page.locator('.drag-badge');
  }

  async open(peer: Peer, path = this.desk): Promise<void> {
    this.peer = peer;
    this.other = await this.desktop.open([...peer.command, path], RIGHT);
  }

  /** Asks the page where it finds the pointer, until it gives the same origin for two places. */
  async findPage(): Promise<void> {
    const { page } = this.g;
    await page.evaluate(() => addEventListener('mousemove', ({ x, y }) => Object.assign(window, { seen: { x, y } })));
    const originBy = async ({ x, y }: Point) => {
      await this.desktop.xdotool('mousemove', x, y, 'sleep', 0.05);
      const seen = await page.evaluate<Point>('seen');
      return { x: x - seen.x, y: y - seen.y };
    };
    await expect(async () => {
      this.origin = await originBy({ x: 300, y: 300 });
      expect(await originBy({ x: 320, y: 340 })).toEqual(this.origin);
    }).toPass({ timeout: 20_000, intervals: [50] });
  }

  async centreOf(target: Locator): Promise<Point> {
    const { x, y, width, height } = (await target.boundingBox())!;
    return { x: Math.round(this.origin.x + x + width / 2), y: Math.round(this.origin.y + y + height / 2) };
  }

  /** Clicks there, which on Wayland is what lets a program use the clipboard. */
  async pressInGangway(target: Locator, ...keys: string[]): Promise<void> {
    const { x, y } = await this.centreOf(target);
    await this.desktop.activate(this.window);
    await this.desktop.xdotool('mousemove', x, y, 'click', 1);
    await expect.poll(() => this.g.page.evaluate(() => document.activeElement?.closest('.pane') !== null)).toBe(true);
    await this.desktop.xdotool('key', ...keys);
  }

  async pressInPeer(...keys: string[]): Promise<void> {
    await this.desktop.activate(this.other.window);
    await this.desktop.xdotool('mousemove', BLANK.x, BLANK.y, 'click', 1, 'sleep', 0.1, 'key', ...keys);
  }

  /** The paths that are on offer to other programs. */
  async offered(): Promise<string[]> {
    const uris = (await this.desktop.readClipboard('text/uri-list')).split(/\r?\n/);
    return uris.filter((uri) => uri.startsWith('file:')).map((uri) => fileURLToPath(uri));
  }

  async untilOffered(names: string[]): Promise<string[]> {
    const offeredNames = async () => (await this.offered()).map((path) => path.split('/').at(-1)).sort();
    await expect.poll(offeredNames).toEqual([...names].sort());
    return this.offered();
  }

  /** Takes an entry out of the window until the desktop carries it, and keeps the button down. */
  async carryOut(entry: Locator, to = BLANK, oncePickedUp?: () => Promise<unknown>): Promise<void> {
    const { desktop, g } = this;
    const from = await this.centreOf(entry);
    await desktop.activate(this.window);
    await desktop.xdotool('mousemove', from.x, from.y, 'mousedown', 1);
    await desktop.stirUntil({ x: from.x + 20, y: from.y }, () => expect(this.badge).toBeVisible({ timeout: 200 }));
    await oncePickedUp?.();
    await desktop.glide(from, to);
    await desktop.stirUntil(to, async () => {
      await expect(g.page.locator('html.dragging')).toHaveCount(0, { timeout: 200 });
      await desktop.expectDrag();
    });
  }

  /** A program gives no sign that it is ready for a drop or a paste, so one that it missed is made again, more slowly. */
  async until(hasArrived: () => unknown, attempt: (patience: number) => Promise<unknown>): Promise<void> {
    let attempts = 0;
    await expect(async () => {
      await attempt(++attempts);
      await expect.poll(hasArrived, { timeout: this.arrivalMs * attempts }).toBeTruthy();
    }).toPass({ timeout: 18 * this.arrivalMs });
  }

  async drop(patience: number, at = BLANK): Promise<void> {
    await this.desktop.glide({ x: at.x - 20, y: at.y }, at, 12 * patience);
    await this.desktop.xdotool('mouseup', 1);
    if (this.peer.dropKey) await this.desktop.xdotool('sleep', patience, 'key', this.peer.dropKey);
  }

  dragOut(name: string, at = BLANK, oncePickedUp?: () => Promise<unknown>): Promise<void> {
    return this.until(this.deskHas(name), async (patience) => {
      await this.carryOut(this.g.left.name(name), at, oncePickedUp);
      await this.drop(patience, at);
    });
  }

  pasteInPeer(name: string): Promise<void> {
    return this.until(this.deskHas(name), () => this.pressInPeer('ctrl+v'));
  }

  /** The clipboard is also the only way to see that the file manager has listed and selected everything. */
  async takeAllInPeer(verb: 'copy' | 'cut'): Promise<void> {
    const paths = fs.readdirSync(this.desk).map((name) => join(this.desk, name));
    let attempts = 0;
    await expect(async () => {
      await this.pressInPeer('ctrl+a');
      await this.desktop.xdotool('sleep', 0.2 * attempts++, 'key', verb === 'cut' ? 'ctrl+x' : 'ctrl+c');
      const marks = [GNOME_FILES, 'application/x-kde-cutselection'].map((format) => this.desktop.readClipboard(format));
      const isCut = (await Promise.all(marks)).some((mark) => /^(cut|1)/.test(mark));
      expect([isCut, (await this.offered()).sort()]).toEqual([verb === 'cut', paths.sort()]);
    }).toPass({ timeout: 30_000 });
  }

  /** Picks up all that the file manager shows, and keeps the button down. */
  async carryIn(): Promise<void> {
    await this.takeAllInPeer('copy');
    const from = this.peer.firstIcon!;
    await this.desktop.xdotool('mousemove', from.x, from.y, 'sleep', 0.1, 'mousedown', 1, 'sleep', 0.2);
    await this.desktop.glide(from, BLANK);
  }

  /** Drops once the window says what it will do. */
  async dropOn(target: Locator, words: string): Promise<void> {
    const to = await this.centreOf(target);
    await this.desktop.glide(BLANK, to);
    await this.desktop.stirUntil(to, () => expect(this.badge).toContainText(words, { timeout: 200 }));
    await this.desktop.xdotool('mouseup', 1);
    await expect(this.badge).toBeHidden();
  }

  private deskHas(name: string): () => boolean {
    return () => fs.existsSync(join(this.desk, name));
  }
}

type Stage = (options: LaunchOptions, desk?: Tree) => Promise<Scene>;

export const testOn = (makeDesktop: () => Desktop) =>
  base.extend<{ desktop: Desktop; stage: Stage }>({
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async desktop({}, use) {
      const desktop = makeDesktop();
      try {
        await desktop.start();
        await use(desktop);
      } finally {
        await desktop.stop();
      }
    },
    // Named first, the desktop outlives the window.
    async stage({ desktop, launch }, use, { outputDir }) {
      await use(async (options, desk = {}) => {
        // Names must survive a guest whose locale knows only ASCII.
        const env = { ...desktop.env, LC_CTYPE: 'C', ...options.env };
        const args = ({ hostWords }: Gangway) => [...desktop.electronSwitches, ...hostWords];
        const prepare = (g: Gangway) => {
          writeTree(g.env.XDG_STATE_HOME, { 'gangway/window.json': JSON.stringify(SHAPE) });
          return options.prepare?.(g);
        };
        const [g, window] = await desktop.adopt(LEFT, 'Gangway$', () => launch({ ...options, args, env, prepare }));
        const scene = Object.assign(new Scene(desktop, g), { window });
        await scene.findPage();
        fs.mkdirSync(scene.desk);
        writeTree(scene.desk, desk);
        return scene;
      });
      if (base.info().errors.length > 0) await desktop.photograph(join(outputDir, 'desktop.png'));
    },
  });
