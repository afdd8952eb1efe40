// A desktop of the test's own: an X server, a session bus and a window manager, driven with a real pointer.
import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { expect } from '@playwright/test';
import { removeTree } from './host-folders';

export interface Point {
  x: number;
  y: number;
}

export interface Box extends Point {
  width: number;
  height: number;
}

export const LEFT: Box = { x: 0, y: 0, width: 870, height: 550 };
export const RIGHT: Box = { x: 900, y: 0, width: 900, height: 600 };

/** With no service folders the bus starts nothing by itself, so every process here is a child of the test. */
const busConfig = (folder: string) => `<busconfig>
  <type>session</type>
  <listen>unix:path=${folder}/bus</listen>
  <policy context="default"><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy>
</busconfig>`;

/** No frames, so that a window is where it was put, and no keys of its own. */
const WINDOW_MANAGER_CONFIG = `<openbox_config xmlns="http://openbox.org/3.4/rc">
  <theme><keepBorder>no</keepBorder></theme>
  <applications><application class="*"><decor>no</decor></application></applications>
</openbox_config>`;

async function firstLine(child: ChildProcess): Promise<string> {
  const ended = once(child, 'exit').then(() => Promise.reject(new Error(`${child.spawnfile} did not start.`)));
  const [line] = await Promise.race([once(child.stdout as Readable, 'data'), ended]);
  return String(line).trim();
}

export class Desktop {
  /** Makes a program a part of this desktop. */
  readonly env = { DISPLAY: '', DBUS_SESSION_BUS_ADDRESS: '', WAYLAND_DISPLAY: '', XDG_CURRENT_DESKTOP: 'XFCE' };
  readonly electronSwitches: string[] = [];
  /** The X server that has the pointer and the keyboard. */
  protected screen = '';
  protected readonly home = fs.mkdtempSync(join(tmpdir(), 'gangway-desktop-'));
  private readonly children: ChildProcess[] = [];

  async start(): Promise<void> {
    const bus = join(this.home, 'bus.xml');
    fs.writeFileSync(bus, busConfig(this.home));
    const server = this.spawn('Xvfb', '-displayfd', '1', '-noreset', '-nolisten', 'tcp', '-screen', '0', '1800x600x24');
    this.env.DISPLAY = this.screen = `:${await firstLine(server)}`;
    this.env.DBUS_SESSION_BUS_ADDRESS = await firstLine(
      this.spawn('dbus-daemon', '--config-file', bus, '--print-address'),
    );
    await this.startWindowManager();
  }

  async stop(): Promise<void> {
    for (const child of this.children.reverse()) await this.end(child);
    removeTree(this.home);
  }

  async run(program: string, ...args: string[]): Promise<string> {
    return (await promisify(execFile)(program, args, { env: this.childEnv(), timeout: 30_000 })).stdout;
  }

  xdotool(...args: (string | number)[]): Promise<string> {
    return this.onScreen('xdotool', ...args.map(String));
  }

  async windowTitled(pattern: string): Promise<string> {
    const search = () => this.xdotool('search', '--onlyvisible', '--name', pattern).catch(() => '');
    await expect.poll(search, { message: `a window titled ${pattern}` }).not.toBe('');
    return (await search()).split('\n')[0];
  }

  async place(window: string, { x, y, width, height }: Box): Promise<void> {
    await expect(async () => {
      await this.xdotool('windowsize', window, width, height, 'windowmove', window, x, y);
      const facts = await this.xdotool('getwindowgeometry', '--shell', window);
      expect(facts).toContain(`X=${x}\nY=${y}\nWIDTH=${width}\nHEIGHT=${height}\n`);
    }).toPass({ timeout: 20_000 });
  }

  async activate(window: string): Promise<void> {
    await this.xdotool('windowactivate', '--sync', window);
  }

  /** Runs `start`, and puts the window that it opens in the box. */
  async adopt<T>(box: Box, title: string, start: () => T | Promise<T>): Promise<[started: T, window: string]> {
    const started = await start();
    const window = await this.windowTitled(title);
    await this.place(window, box);
    return [started, window];
  }

  /** The command ends in the path that the program shows. Gives its window, and a function that ends it. */
  async open([program, ...args]: string[], box: Box) {
    const [child, window] = await this.adopt(box, basename(args.at(-1)!), () => this.spawn(program, ...args));
    return { window, close: () => this.end(child) };
  }

  /** Fails unless the desktop carries a drag of Gangway's. */
  async expectDrag(): Promise<void> {
    await this.xdotool('search', '--name', 'Chromium Drag');
  }

  /** For a failed test, where ImageMagick is installed. */
  async photograph(path: string): Promise<void> {
    fs.mkdirSync(dirname(path), { recursive: true });
    await this.onScreen('import', '-window', 'root', path).catch(() => undefined);
  }

  /** In steps, as a hand does: a drag begins, and finds its target, only by motion. */
  async glide(from: Point, to: Point, steps = 6): Promise<void> {
    const along = (step: number, axis: 'x' | 'y') => Math.round(from[axis] + ((to[axis] - from[axis]) * step) / steps);
    const moves = Array.from({ length: steps }, (_, step) => [
      'mousemove',
      along(step + 1, 'x'),
      along(step + 1, 'y'),
      'sleep',
      0.03,
    ]);
    await this.xdotool(...moves.flat());
  }

  /** Keeps the pointer moving about a point until the check passes. */
  async stirUntil(at: Point, check: () => Promise<unknown>): Promise<void> {
    await expect(async () => {
      await this.glide({ x: at.x + 4, y: at.y }, at, 4);
      await check();
    }).toPass({ timeout: 20_000, intervals: [50] });
  }

  /** Empty if the clipboard lacks the format. */
  readClipboard(format: string): Promise<string> {
    return this.run('xclip', '-selection', 'clipboard', '-out', '-target', format).catch(() => '');
  }

  async writeClipboard(format: string, text: string): Promise<void> {
    const file = join(this.home, 'clip');
    fs.writeFileSync(file, text);
    this.spawn('xclip', '-selection', 'clipboard', '-quiet', '-target', format, file);
    await expect.poll(() => this.readClipboard(format)).toBe(text);
  }

  protected async startWindowManager(): Promise<void> {
    const config = join(this.home, 'openbox.xml');
    fs.writeFileSync(config, WINDOW_MANAGER_CONFIG);
    await firstLine(this.spawn('openbox', '--config-file', config, '--startup', 'echo ready'));
  }

  protected onScreen(program: string, ...args: string[]): Promise<string> {
    return this.run('env', `DISPLAY=${this.screen}`, program, ...args);
  }

  private childEnv(): NodeJS.ProcessEnv {
    const { home } = this;
    return {
      PATH: process.env.PATH,
      HOME: home,
      XDG_RUNTIME_DIR: home,
      LANG: 'C.UTF-8',
      NO_AT_BRIDGE: '1',
      GSK_RENDERER: 'cairo',
      ...this.env,
    };
  }

  spawn(program: string, ...args: string[]): ChildProcess {
    const child = spawn(program, args, { env: this.childEnv(), stdio: ['ignore', 'pipe', 'ignore'] });
    this.children.push(child);
    return child;
  }

  private async end(child: ChildProcess): Promise<void> {
    if (child.exitCode === null && child.signalCode === null && child.kill()) await once(child, 'exit');
  }
}
