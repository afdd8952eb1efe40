// Real Electron for Playwright, in folders of its own. `npm run build` comes first.
import { once } from 'node:events';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { _electron, test as base, expect, type ElectronApplication, type Page } from '@playwright/test';
import type { AxeResults } from 'axe-core';
import { PROJECT } from '../../build/paths';
import { quoteForShell } from '../../electron/base/text';
import { findRuntime } from '../../electron/cli/window/electron-runtime';
import { EmbeddedHost, type Behaviour } from '../../electron/host/embedded-host';
import { serve, type HostServer } from '../../electron/host/server/socket-server';
import type { Bridge } from '../../electron/ipc/contract/core/wire';
import { removeTree, writeTree, type Tree } from './host-folders';
import { endServices } from './mount-service';
import { chooseFromMenu, PaneDriver } from './window-pane';

export { expect };

export interface Trees {
  /** In the share named `share`, which the left pane shows. */
  share?: Tree;
  /** In the home folder, which the right pane shows. */
  home?: Tree;
}

export interface LaunchOptions extends Trees {
  /** Serves the share from this process, over a socket, so that the test can work `gangway.host`. */
  ownHost?: Partial<Behaviour>;
  /** Instead of `--share share=…,symlinks`. */
  args?: string[] | ((gangway: Gangway) => string[] | Promise<string[]>);
  env?: Record<string, string>;
  /** Makes file modes bind root too, as they do any other user. */
  heedsModes?: boolean;
  /** Runs once the folders are filled, before Electron starts. */
  prepare?: (gangway: Gangway) => unknown;
}

export type Theme = 'light' | 'dark';
export type Size = readonly [width: number, height: number];

const SIZES: Size[] = [
  [800, 600],
  [1440, 900],
];
const AXE = createRequire(import.meta.url).resolve('axe-core/axe.min.js');

export class Gangway {
  readonly root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'gangway-')));
  readonly home = join(this.root, 'home');
  readonly shareFolder = join(this.root, 'share');
  /** HOME, the XDG folders and TMPDIR, all below `root`. */
  readonly env = {
    HOME: this.home,
    XDG_CONFIG_HOME: join(this.root, 'config'),
    XDG_DATA_HOME: join(this.root, 'data'),
    XDG_STATE_HOME: join(this.root, 'state'),
    XDG_CACHE_HOME: join(this.root, 'cache'),
    XDG_RUNTIME_DIR: join(this.root, 'run'),
    TMPDIR: join(this.root, 'tmp'),
  };
  /** Uncaught errors and breaches of the content security policy. Any that are left fail the test. */
  readonly pageErrors: string[] = [];
  /** With `ownHost` only. */
  host!: EmbeddedHost;
  app!: ElectronApplication;
  page!: Page;
  left!: PaneDriver;
  right!: PaneDriver;
  private exited: Promise<unknown> = Promise.resolve();
  private running = false;
  private firstSize: Size | undefined;
  private server: HostServer | undefined;

  constructor(private readonly options: LaunchOptions = {}) {
    for (const folder of [this.shareFolder, ...Object.values(this.env)]) fs.mkdirSync(folder, { mode: 0o700 });
    this.fill(options);
    const share = { name: 'share', directory: this.shareFolder, symlinks: true };
    if (options.ownHost) this.host = new EmbeddedHost([share], options.ownHost);
  }

  /** The words that name this Gangway's host. */
  get hostWords(): string[] {
    return this.host ? ['--host', `unix:${this.root}/host.sock`] : ['--share', `share=${this.shareFolder},symlinks`];
  }

  /** Also starts it again after `quit` or `kill`, with all that it has stored. */
  async start(args = this.options.args ?? this.hostWords): Promise<this> {
    if (this.host) this.server ??= await serve(this.host, join(this.root, 'host.sock'));
    const runtime = findRuntime(PROJECT);
    if (!runtime) throw new Error('There is no Electron. Run “npm run setup”.');
    this.app = await _electron.launch({
      executablePath: this.options.heedsModes ? this.withoutOverride(runtime.executable) : runtime.executable,
      args: [...runtime.words, ...(typeof args === 'function' ? await args(this) : args)],
      env: { ...(process.env as Record<string, string>), LANG: 'en_GB.UTF-8', ...this.env, ...this.options.env },
      cwd: this.home,
      chromiumSandbox: process.getuid?.() !== 0,
    });
    this.running = true;
    this.exited = once(this.app.process(), 'exit').finally(() => (this.running = false));
    // Playwright finds the electron module in a way that the Node of Electron 25 lacks.
    const electron = await this.app.evaluateHandle((found) =>
      found?.app ? found : process.mainModule!.require('electron'),
    );
    this.app.evaluate = electron.evaluate.bind(electron);
    this.page = await this.app.firstWindow();
    this.page.setDefaultTimeout(30_000);
    this.page.on('pageerror', (error) => this.pageErrors.push(error.stack ?? error.message));
    this.page.on('console', (message) => {
      if (message.text().includes('Content Security Policy')) this.pageErrors.push(message.text());
    });
    [this.left, this.right] = [new PaneDriver(this.page, 0), new PaneDriver(this.page, 1)];
    await this.settled();
    return this;
  }

  /** Empties both folders and fills them anew, forgets the layout, and reloads the page. The worker lives on. */
  async reset(trees: Trees): Promise<this> {
    const url = this.page.url();
    // A save of the layout must not land after its removal: stop the timers, and let a load wait for one under way.
    await this.page.evaluate(async () => {
      for (let timer = window.setTimeout(() => undefined); timer > 0; timer--) clearTimeout(timer);
      const { gangway } = window as unknown as { gangway: Bridge };
      gangway.send({ type: 'open', contract: 'layout', id: 0, method: 'load' });
      await new Promise((loaded) => gangway.listen(({ id }) => id === 0 && loaded(id)));
    });
    await this.unmountShare();
    await this.page.goto('about:blank');
    for (const folder of [this.home, this.shareFolder]) {
      for (const name of fs.readdirSync(folder, 'buffer')) removeTree(Buffer.concat([Buffer.from(`${folder}/`), name]));
    }
    this.fill(trees);
    removeTree(join(this.env.XDG_STATE_HOME, 'gangway/layout.json'));
    removeTree(join(this.env.XDG_CONFIG_HOME, 'gangway/bookmarks.json'));
    await this.page.goto(url);
    if (this.firstSize) await this.resize(this.firstSize);
    await this.settled();
    return this;
  }

  /** Chooses from the main menu: `menu('File', 'New Folder…')`. */
  async menu(...labels: string[]): Promise<void> {
    await this.page.getByRole('button', { name: 'Main Menu' }).click();
    await chooseFromMenu(this.page, labels);
  }

  /** Fails on anything that axe finds serious or critical, in either theme. */
  async expectAccessible(): Promise<void> {
    if (!(await this.page.evaluate(() => 'axe' in window))) await this.page.evaluate(fs.readFileSync(AXE, 'utf8'));
    for (const colorScheme of ['dark', 'light'] as const) {
      await this.page.emulateMedia({ colorScheme });
      const only = colorScheme === 'dark' ? "runOnly: ['color-contrast']," : '';
      const { violations } = await this.page.evaluate<AxeResults>(
        `axe.run({ ${only} preload: false, resultTypes: ['violations'] })`,
      );
      const found = violations
        .filter(({ impact }) => impact === 'serious' || impact === 'critical')
        .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html}\n${failureSummary}`));
      expect(found, `axe, in the ${colorScheme} theme`).toEqual([]);
    }
  }

  async resize([width, height]: Size): Promise<void> {
    this.firstSize ??= await this.page.evaluate(() => [innerWidth, innerHeight] as const);
    await this.app.evaluate(({ BrowserWindow }, size) => BrowserWindow.getAllWindows()[0].setContentSize(...size), [
      width,
      height,
    ] as const);
    await expect.poll(() => this.page.evaluate(() => [innerWidth, innerHeight])).toEqual([width, height]);
  }

  async screenshot(path: string, { theme = 'light' as Theme, size = SIZES[0] } = {}): Promise<void> {
    await this.page.emulateMedia({ colorScheme: theme });
    await this.resize(size);
    await this.page.screenshot({ path, animations: 'disabled' });
  }

  /** With GANGWAY_SCREENSHOTS set to a folder, pictures the screen there in both themes and both sizes. */
  async review(name: string): Promise<void> {
    const folder = process.env.GANGWAY_SCREENSHOTS;
    if (!folder) return;
    const before = await this.page.evaluate(() => [innerWidth, innerHeight] as const);
    for (const size of SIZES) {
      for (const theme of ['dark', 'light'] as const) {
        await this.screenshot(join(folder, `${name}-${theme}-${size[0]}.png`), { theme, size });
      }
    }
    await this.resize(before);
  }

  /** As the window's close button does. Await `ended()` if nothing is expected to object. */
  async requestClose(): Promise<void> {
    await this.app.evaluate(({ BrowserWindow }) => void setImmediate(() => BrowserWindow.getAllWindows()[0].close()));
  }

  async ended(): Promise<void> {
    await this.exited;
  }

  /** As a logout does: it flushes and asks nothing. */
  async quit(): Promise<void> {
    if (this.running) this.app.process().kill('SIGTERM');
    await this.exited;
  }

  async kill(): Promise<void> {
    if (this.running) this.app.process().kill('SIGKILL');
    await this.exited;
  }

  async dispose(): Promise<void> {
    const impatience = setTimeout(() => void this.kill(), 10_000);
    await this.quit();
    clearTimeout(impatience);
    await endServices(this.home, this.root);
    await this.server?.close();
    await expect(() => removeTree(this.root)).toPass();
  }

  /** A file that left the window has had its share mounted, in the home folder. */
  private async unmountShare(): Promise<void> {
    const turnOff = () => {
      const { gangway } = window as unknown as { gangway: Bridge };
      gangway.send({ type: 'open', contract: 'mounting', id: 0, method: 'turnOff', input: { share: 'share' } });
      return new Promise((answered) => gangway.listen(({ id, type }) => id === 0 && answered(type)));
    };
    await expect.poll(() => this.page.evaluate(turnOff)).toBe('done');
  }

  private withoutOverride(executable: string): string {
    if (process.getuid?.() !== 0) return executable;
    const launcher = join(this.root, 'launcher');
    const dropped = '-dac_override,-dac_read_search';
    const command = `setpriv --bounding-set ${dropped} --inh-caps ${dropped} ${quoteForShell(executable)}`;
    fs.writeFileSync(launcher, `#!/bin/sh\nexec ${command} "$@"\n`, { mode: 0o755 });
    return launcher;
  }

  private fill({ share = {}, home = {} }: Trees): void {
    writeTree(this.shareFolder, share);
    writeTree(this.home, home);
  }

  private async settled(): Promise<void> {
    await expect(this.page.getByRole('tabpanel').first()).toBeAttached();
    await expect(this.page.locator('.pane[aria-busy=true]')).toHaveCount(0);
  }
}

interface TestFixtures {
  /** Starts a Gangway for this test alone. */
  launch: (options?: LaunchOptions) => Promise<Gangway>;
  /** Quicker: resets one that tests share. Its jobs, settings and trash stay, so leave nothing running in it. */
  browse: (trees?: Trees) => Promise<Gangway>;
}

export const test = base.extend<TestFixtures, { shared: { gangway?: Gangway | undefined } }>({
  shared: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const shared: { gangway?: Gangway | undefined } = {};
      await use(shared);
      await shared.gangway?.dispose();
    },
    { scope: 'worker' },
  ],
  async launch({ shared }, use) {
    // Two windows on one display would compete for the pointer and the clipboard.
    await shared.gangway?.dispose();
    shared.gangway = undefined;
    const launched: Gangway[] = [];
    await use(async (options = {}) => {
      const gangway = new Gangway(options);
      launched.push(gangway);
      await options.prepare?.(gangway);
      return gangway.start();
    });
    for (const gangway of launched) await gangway.dispose();
    expect(launched.flatMap(({ pageErrors }) => pageErrors)).toEqual([]);
  },
  async browse({ shared }, use) {
    await use((trees = {}) => shared.gangway?.reset(trees) ?? (shared.gangway = new Gangway(trees)).start());
    expect(shared.gangway?.pageErrors.splice(0) ?? []).toEqual([]);
  },
});
