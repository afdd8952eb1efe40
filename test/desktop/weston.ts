// Debian's weston inside the test's X server, through which xdotool works its pointer and keyboard.
// Nothing can place a window on Wayland, or ask where it is. So a new one is found on a picture of the screen, and
// dragged to its place with the Super key.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { displaySwitches } from '../../electron/cli/window/electron-runtime';
import { Desktop, RIGHT, type Box, type Point } from '../support/desktop';

const SCREEN = { width: RIGHT.x + RIGHT.width, height: RIGHT.height };
/** Earlier windows and the pointer wait below this line while a new window is looked for. */
const PARKING_Y = SCREEN.height - 50;

/** The background has no red in it, and so neither has a shadow. */
const CONFIG = `[core]
idle-time=0
[shell]
background-color=0xff00ff00
panel-position=none
locking=false
animation=none
startup-animation=none
close-animation=none
`;

export class Weston extends Desktop {
  private readonly placed: Point[] = [];

  constructor(private readonly hasXwayland: boolean) {
    super();
  }

  /** The window keeps its own size. */
  override async adopt<T>(box: Box, _title: string, start: () => T | Promise<T>): Promise<[T, string]> {
    const parked = ({ x }: Point) => ({ x, y: PARKING_Y + 10 });
    for (const corner of this.placed) await this.move(corner, parked(corner));
    await this.xdotool('mousemove', 0, SCREEN.height - 1);
    const started = await start();
    await this.move(await this.newWindow(), box);
    for (const corner of this.placed) await this.move(parked(corner), corner);
    this.placed.push(box);
    return [started, ''];
  }

  /** A click does it. */
  override async activate(): Promise<void> {}

  /** Nothing shows it to a third program. */
  override async expectDrag(): Promise<void> {}

  override readClipboard(format: string): Promise<string> {
    return this.run('wl-paste', '--no-newline', '--type', format).catch(() => '');
  }

  protected override async startWindowManager(): Promise<void> {
    const [config, log] = ['weston.ini', 'weston.log'].map((name) => join(this.home, name));
    fs.writeFileSync(config, CONFIG);
    this.spawn(
      'weston',
      ...['--backend=x11-backend.so', '--use-pixman', '--socket=wayland', `--config=${config}`, `--log=${log}`],
      ...[`--width=${SCREEN.width}`, `--height=${SCREEN.height}`],
      ...(this.hasXwayland ? ['--xwayland'] : []),
    );
    await expect.poll(() => this.picture('-depth', '8', '-format', '%[hex:p{99,99}]')).toBe('00FF00');
    // Weston follows the pointer by its steps, and the two agree once both have been pushed into a corner.
    await this.xdotool('mousemove', SCREEN.width, SCREEN.height, 'sleep', 0.1, 'mousemove', 0, 0);

    Object.assign(this.env, {
      DISPLAY: /listening on display (:\d+)/.exec(fs.readFileSync(log, 'utf8'))?.[1] ?? '',
      WAYLAND_DISPLAY: join(this.home, 'wayland'),
      XDG_CURRENT_DESKTOP: '',
      QT_QPA_PLATFORM: 'wayland',
    });
    expect(this.env.DISPLAY !== '', 'Xwayland listens').toBe(this.hasXwayland);
    this.electronSwitches.push(...displaySwitches(this.env));
  }

  /** Its top left corner, once that has come to rest. */
  private async newWindow(): Promise<Point> {
    let [before, now] = ['', ''];
    await expect(async () => {
      before = now;
      now = await this.picture(
        ...['-crop', `${SCREEN.width}x${PARKING_Y}+0+0`, '+repage', '-channel', 'R', '-separate', '+channel'],
        ...['-threshold', '0', '-bordercolor', 'black', '-border', '1', '-format', '%@'],
      );
      expect([now, parseInt(now) > 300]).toEqual([before, true]);
    }).toPass({ timeout: 60_000, intervals: [300] });
    const [, x, y] = now.split('+').map(Number);
    return { x: x - 1, y: y - 1 };
  }

  private async move(from: Point, to: Point): Promise<void> {
    const grip = ({ x, y }: Point) => ['mousemove', x + 60, y + 20, 'sleep', 0.2];
    await this.xdotool(...grip(from), 'keydown', 'super', 'mousedown', 1, ...grip(to), 'mouseup', 1, 'keyup', 'super');
  }

  private picture(...operations: string[]): Promise<string> {
    return this.onScreen('convert', 'x:root', ...operations, 'info:');
  }
}
