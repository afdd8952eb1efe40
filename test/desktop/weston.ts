// Debian's weston inside the test's X server, through which xdotool works its pointer and keyboard.
// Nothing can place a window on Wayland. But a new one opens on the output that has the pointer, so there are two
// outputs, and each window is maximised on its own.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { displaySwitches } from '../../electron/cli/electron-runtime';
import { Desktop, LEFT, RIGHT, type Box, type Point } from '../support/desktop';

const BACKGROUND = '00FF00';

const CONFIG = `[core]
idle-time=0
[shell]
background-color=0xff${BACKGROUND}
panel-position=none
locking=false
animation=none
startup-animation=none
close-animation=none
`;

export class Weston extends Desktop {
  /** With Xwayland, Gangway is an X client and the other programs are Wayland's, as on GNOME and KDE. */
  constructor(private readonly hasXwayland: boolean) {
    super();
  }

  override async adopt<T>(box: Box, _title: string, start: () => T | Promise<T>): Promise<[T, string]> {
    const centre = { x: box.x + box.width / 2, y: box.height / 2 };
    await this.xdotool('mousemove', centre.x, centre.y);
    const started = await start();
    await this.untilCovered([centre]);
    const corners = [0, box.width - 1].flatMap((x) => [20, box.height - 1].map((y) => ({ x: box.x + x, y })));
    await expect(async () => {
      await this.xdotool('key', 'super+shift+m');
      await this.untilCovered(corners, 5000);
    }).toPass({ timeout: 40_000 });
    return [started, ''];
  }

  /** A click does it. */
  override async activate(): Promise<void> {}

  /** Nothing shows it to a third program. */
  override async expectDrag(): Promise<void> {}

  override readClipboard(format: string): Promise<string> {
    return this.run('wl-paste', '--no-newline', '--type', format).catch(() => '');
  }

  async untilCovered(points: Point[], timeout = 60_000): Promise<void> {
    await expect.poll(() => this.coloursAt(points), { timeout }).not.toContain(BACKGROUND);
  }

  protected override async startWindowManager(): Promise<void> {
    const [config, log] = ['weston.ini', 'weston.log'].map((name) => join(this.home, name));
    fs.writeFileSync(config, CONFIG);
    this.spawn(
      'weston',
      ...['--backend=x11-backend.so', '--use-pixman', '--socket=wayland', `--config=${config}`, `--log=${log}`],
      ...['--output-count=2', `--width=${LEFT.width}`, `--height=${LEFT.height}`],
      ...(this.hasXwayland ? ['--xwayland'] : []),
    );
    for (const [index, box] of [LEFT, RIGHT].entries())
      await this.place(await this.windowTitled(`screen${index}$`), box);
    await expect
      .poll(() => this.coloursAt([LEFT, RIGHT].map(({ x }) => ({ x, y: 100 }))))
      .toEqual([BACKGROUND, BACKGROUND]);
    // Weston follows the pointer by its steps, and the two agree once both have been pushed into a corner.
    await this.xdotool('mousemove', RIGHT.x + RIGHT.width, RIGHT.height, 'sleep', 0.1, 'mousemove', 0, 0);

    Object.assign(this.env, {
      DISPLAY: /listening on display (:\d+)/.exec(fs.readFileSync(log, 'utf8'))?.[1] ?? '',
      WAYLAND_DISPLAY: join(this.home, 'wayland'),
      XDG_CURRENT_DESKTOP: '',
      QT_QPA_PLATFORM: 'wayland',
    });
    expect(this.env.DISPLAY !== '', 'Xwayland listens').toBe(this.hasXwayland);
    this.electronSwitches.push(...displaySwitches(this.env));
  }

  private async coloursAt(points: Point[]): Promise<string[]> {
    const format = points.map(({ x, y }) => `%[hex:p{${x},${y}}]`).join(' ');
    const colours = await this.onScreen('convert', 'x:root', '-depth', '8', '-format', format, 'info:');
    return colours.split(' ');
  }
}
