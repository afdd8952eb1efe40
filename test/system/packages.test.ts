// The deb and the tar of `npm run package`. Root really installs the deb, unless a Gangway is installed already.
// Anyone else runs what dpkg unpacks from it.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { chromium } from '@playwright/test';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { addKoffi } from '../../build/packaging/stage';
import { PROJECT } from '../../build/paths';
import { describeProgram } from '../../electron/cli/arguments';
import { findRuntime } from '../../electron/cli/window/electron-runtime';
import pkg from '../../package.json';
import { temporaryFolder } from '../support/host';
import { removeTree } from '../support/host-folders';
import { isRoot, npm, publicFolder, userOf } from '../support/shipped';
import { sendAcross } from '../support/transfers';
import { typingIn } from '../support/typing';
import { PaneDriver } from '../support/window-pane';

const PATIENTLY = { timeout: 60_000 };
const onFallback = findRuntime(PROJECT)?.isFallback ?? true;
const version = onFallback ? `${pkg.version}-fallback.electron25` : pkg.version;
const root = publicFolder();
const output = (program: string, ...words: string[]) => execFileSync(program, words, { encoding: 'utf8' });
const made = (suffix: string) => join(root, fs.readdirSync(root).find((name) => name.endsWith(suffix)) ?? suffix);

/** Stands in for the download sites, so that a machine which cannot reach them need not wait for their retries. */
const emptyMirror = createServer((_, response) => response.writeHead(404).end());
function offline() {
  const url = `http://127.0.0.1:${(emptyMirror.address() as AddressInfo).port}/`;
  return { ELECTRON_MIRROR: url, ELECTRON_BUILDER_BINARIES_MIRROR: url, XDG_CACHE_HOME: join(root, 'cache') };
}

const packageInto = (folder: string, words: string[], env = {}) =>
  npm(PROJECT, ['run', 'package', '--', '--quick', '--out', folder, ...words], env);

let report: string;
beforeAll(async () => {
  await once(emptyMirror.listen(0, '127.0.0.1'), 'listening');
  ({ stdout: report } = await (onFallback
    ? packageInto(root, ['--fallback-runtime'], offline())
    : packageInto(root, ['--arch', process.arch, '--format', 'deb', 'tar.gz'])));
});
afterAll(() => {
  emptyMirror.close();
  removeTree(root);
});

describe('npm run package', () => {
  test('says what it made, and why not the rest', () => {
    for (const suffix of ['.deb', '.tar.gz']) expect(report).toContain(`Made ${made(suffix)}\n`);
    if (!onFallback) return;
    expect(report).toMatch(/^Not made: AppImage for x64: .*tools.*404/m);
    expect(report).toMatch(/^Not made: .* for arm64: the fallback runtime is x64 only/m);
  });

  test('never takes the fallback runtime unasked', async () => {
    const folder = temporaryFolder();
    await expect(packageInto(folder, [], offline())).rejects.toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/for x64: Electron 45.*404[^]*for arm64: [^]*--fallback-runtime/),
    });
    expect(fs.readdirSync(folder)).toEqual([]);
  });

  test.for([
    ['x64', 62],
    ['arm64', 183],
  ] as const)('gives %s its own koffi', ([arch, elfMachine]) => {
    const modules = temporaryFolder();
    addKoffi(modules, arch, temporaryFolder());
    expect(fs.readdirSync(join(modules, '@koromix'))).toEqual([`koffi-linux-${arch}`]);
    const binary = fs.readFileSync(join(modules, `@koromix/koffi-linux-${arch}/linux_${arch}/koffi.node`));
    expect(binary.readUInt16LE(18)).toBe(elfMachine);
  });
});

test('the tar runs where it is unpacked, also through a link', async () => {
  const folder = join(root, 'with a space');
  fs.mkdirSync(folder, { mode: 0o755 });
  output('tar', '-xzf', made('.tar.gz'), '-C', folder, '--strip-components=1');
  fs.symlinkSync(join(folder, 'gangway'), join(root, 'link'));
  await userOf(join(root, 'link')).copyInAndOut();
});

describe('the deb', () => {
  const isPresent = () =>
    ['/opt/Gangway', '/usr/bin/gangway'].some((path) => fs.lstatSync(path, { throwIfNoEntry: false })) ||
    spawnSync('dpkg', ['--status', 'gangway']).status === 0;
  const installs = isRoot && !isPresent();
  const top = installs ? '/' : join(root, 'unpacked');
  const program = installs ? '/usr/bin/gangway' : join(top, 'opt/Gangway/gangway');

  // The system's caches of icons and manual pages are rebuilt once, at the removal.
  const install = () => output('dpkg', '--force-unsafe-io', '--no-triggers', '-i', made('.deb'));

  beforeAll(() => void (installs ? install() : output('dpkg', '-x', made('.deb'), top)));
  afterAll(() => void (installs && isPresent() && output('dpkg', '--purge', 'gangway')));

  test('says its version, depends on no Node, and holds nothing that acts on the system', async () => {
    expect(output('dpkg', '-f', made('.deb'), 'Version')).toBe(`${version.replace('-', '~')}\n`);
    expect(await userOf(program).run('--version')).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
    const depends = output('dpkg', '-f', made('.deb'), 'Depends');
    expect(depends).toMatch(/libgtk-3-0.*libnss3/);
    expect(depends).not.toContain('node');
    const files = output('dpkg', '-c', made('.deb')).match(/^[^d].*/gm) ?? [];
    const harmless =
      /^-rw.r-.r-. (root\/root|0\/0) .* \.\/(opt\/Gangway|usr\/share\/(applications|icons|doc|man|bash-completion|zsh))\//;
    expect(files.filter((line) => !harmless.test(line))).toEqual([]);
    const entry = join(top, 'usr/share/applications', pkg.desktopName);
    expect(output('desktop-file-validate', entry)).toBe('');
    expect(fs.readFileSync(entry, 'utf8')).toMatch(/^Exec=\/opt\/Gangway\/gangway open %f$/m);
    expect(fs.existsSync(join(top, 'usr/share/icons/hicolor/48x48/apps/gangway.png'))).toBe(true);
  });

  test('has a manual page that man finds', () => {
    const env = { PATH: process.env.PATH, LANG: 'C.UTF-8', MANPATH: join(top, 'usr/share/man') };
    const { status, stdout, stderr } = spawnSync('man', ['--warnings', 'gangway'], { env, encoding: 'utf8' });
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout).toContain(version);
    for (const command of describeProgram().commands.filter((each) => each.description())) {
      expect(stdout).toMatch(new RegExp(`^ +${command.name()}\\b`, 'm'));
      for (const { long, hidden } of command.options) if (long && !hidden) expect(stdout).toContain(long);
    }
    expect(fs.existsSync(join(top, 'usr/share/doc/gangway/command-line.md'))).toBe(true);
  });

  test.for([
    ['bash', `XDG_DATA_DIRS=${top}/usr/share; source /usr/share/bash-completion/bash_completion`],
    [
      'zsh',
      `${installs ? '' : `fpath+=(${top}/usr/share/zsh/vendor-completions);`} autoload -U compinit; compinit -u -D`,
    ],
  ] as const)('has completion that %s finds', async ([shell, setUp]) => {
    const { type } = await typingIn(shell, { cwd: temporaryFolder({ 'a b': '' }), program, setUp });
    expect((await type('gangway --share w=. cat w:/a\t')).words.at(-1)).toBe('w:/a b');
  });

  test('has its fuses set', async () => {
    const wire = await getCurrentFuseWire(join(top, 'opt/Gangway/gangway-runtime'));
    const on = (fuse: FuseV1Options) => wire[fuse] === '1'.charCodeAt(0);
    expect(on(FuseV1Options.EnableNodeOptionsEnvironmentVariable)).toBe(false);
    expect(on(FuseV1Options.EnableNodeCliInspectArguments)).toBe(false);
    expect(on(FuseV1Options.GrantFileProtocolExtraPrivileges)).toBe(false);
    expect(on(FuseV1Options.OnlyLoadAppFromAsar)).toBe(true);
  });

  test('serves an ordinary user with no display and no Node', async () => {
    const user = userOf(program);
    const host = user.start('host', '--socket', 'host.sock', '--share', 'work=share');
    await expect.poll(() => fs.existsSync(join(user.home, 'host.sock')), PATIENTLY).toBe(true);
    const through = ['--host', 'unix:host.sock'];
    await user.copyInAndOut(through);
    expect(await user.run(...through, 'cat', 'work:/größe/app.asar')).toEqual({
      status: 0,
      stdout: 'no archive',
      stderr: '',
    });
    const refusal = (status: number, words: RegExp) => ({ status, stdout: '', stderr: expect.stringMatching(words) });
    expect(await user.run(...through, 'cat', 'work:/absent')).toEqual(refusal(1, /^gangway: .*\(ENOENT\)\n$/));
    expect(await user.run('ls', '--inspect')).toEqual(refusal(2, /^gangway: unknown option/));
    expect(await user.run()).toEqual(refusal(1, /^There is no display/));
    host.child.kill('SIGTERM');
    expect(await host.ended).toMatchObject({ status: 0 });
    expect(fs.existsSync(join(user.home, 'host.sock'))).toBe(false);
  });

  test('mounts a share, reports its changes, and unmounts it on Ctrl-C', async () => {
    // In containers /dev/fuse is often root's alone.
    const user = userOf(program, { ordinary: false });
    const isMounted = () => fs.readFileSync('/proc/self/mounts', 'utf8').includes(`${user.home}/back`);
    const mount = user.start('--share', 'work=share', 'mount', 'work', 'back');
    onTestFinished(() => void (isMounted() && output('fusermount3', '-uz', join(user.home, 'back'))));
    await expect.poll(() => mount.seen.stderr, PATIENTLY).toContain('is mounted');
    output('cp', '-r', join(user.home, 'größe'), join(user.home, 'back'));
    const heard: unknown[] = [];
    const watcher = fs.watch(join(user.home, 'back'), (_, name) => heard.push(name));
    const editOnHost = () => fs.appendFileSync(join(user.home, 'share/news'), '.');
    await expect.poll(() => (editOnHost(), heard), PATIENTLY).toContain('news');
    watcher.close();
    mount.child.kill('SIGINT');
    expect(await mount.ended).toMatchObject({ status: 0, stdout: '' });
    expect(isMounted()).toBe(false);
    user.expectCargoIn('share');
  });

  async function startDisplay(): Promise<string> {
    const server = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', '1280x800x24'], {
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    onTestFinished(() => void server.kill());
    return `:${String((await once(server.stdout, 'data'))[0]).trim()}`;
  }

  async function openWindow(user: ReturnType<typeof userOf>, ...switches: string[]) {
    const window = user.start('--remote-debugging-port=0', ...switches, '--share', 'work=share', 'open', 'work:/');
    await expect.poll(() => window.seen.stderr, PATIENTLY).toContain('ws://');
    const browser = await chromium.connectOverCDP(/ws:\S+/.exec(window.seen.stderr)![0], { noDefaults: true });
    const [context] = browser.contexts();
    const page = context.pages()[0] ?? (await context.waitForEvent('page'));
    await new PaneDriver(page, 1).name('größe').waitFor(PATIENTLY);
    const { processInfo } = await (await browser.newBrowserCDPSession()).send('SystemInfo.getProcessInfo');
    const status = fs.readFileSync(`/proc/${processInfo.find(({ type }) => type === 'renderer')?.id}/status`, 'utf8');
    const ownNesting = /^NSpid:(.*)/m.exec(fs.readFileSync('/proc/self/status', 'utf8'))![1].split('\t').length;
    const nesting = /^NSpid:(.*)/m.exec(status)![1].split('\t').length;
    const quit = async () => {
      window.child.kill('SIGTERM');
      expect(await window.ended).toMatchObject({ status: 0, stdout: '' });
    };
    return { page, quit, isSandboxed: nesting > ownNesting && /^Seccomp:\t2/m.test(status) };
  }

  test("copies in an ordinary user's window, with the sandbox on", async () => {
    const user = userOf(program, { env: { DISPLAY: await startDisplay(), ELECTRON_RUN_AS_NODE: '1' } });
    const { page, quit, isSandboxed } = await openWindow(user);
    expect(isSandboxed).toBe(true);
    const [share, home] = [new PaneDriver(page, 0), new PaneDriver(page, 1)];
    await home.select('größe');
    await sendAcross({ page });
    await expect.poll(() => (user.expectCargoIn('share'), true), PATIENTLY).toBe(true);
    await home.open('back');
    await home.name('größe').waitFor({ state: 'detached' });
    await share.select('größe');
    await sendAcross({ page });
    await expect.poll(() => (user.expectCargoIn('back'), true), PATIENTLY).toBe(true);
    await share.open('größe');
    await share.select('app.asar');
    await page.keyboard.press('F4');
    await page.locator('.cm-content').getByText('no archive').waitFor(PATIENTLY);

    expect(await user.run('--share', 'work=share', 'ls', 'work:/')).toEqual({
      status: 0,
      stdout: 'größe\n',
      stderr: '',
    });
    expect(await user.run('--bogus')).toMatchObject({ status: 2, stderr: expect.stringContaining('unknown option') });
    await quit();
  });

  test.runIf(installs)('keeps the sandbox without user namespaces, and gives it up for root alone', async () => {
    const env = { DISPLAY: await startDisplay() };
    for (const ordinary of [true, false]) {
      const { quit, isSandboxed } = await openWindow(userOf(program, { env, ordinary }), '--disable-namespace-sandbox');
      expect(isSandboxed).toBe(ordinary);
      await quit();
    }
  });

  test.runIf(installs)('survives an upgrade, and leaves nothing when it is removed', async () => {
    install();
    expect(await userOf(program).run('--version')).toMatchObject({ status: 0 });
    expect(fs.statSync('/opt/Gangway/chrome-sandbox')).toMatchObject({ uid: 0, mode: 0o104755 });
    output('dpkg', '--purge', 'gangway');
    expect(isPresent()).toBe(false);
  });
});
