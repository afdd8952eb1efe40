// The window's side of mounting, in this process, with the built command line serving the mounts.
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { Mounting } from '../../electron/app/mounting/mounting';
import { Workspace } from '../../electron/app/workspace';
import type { FsError } from '../../electron/base/errors';
import { builtCli, commandLine } from './cli';
import { mountPlace, SOON } from './fuse';
import { serveHost, startHost, temporaryFolder, type HostOptions } from './host';
import { endServices } from './mount-service';

/** Under this ttl a mount looks again only when it is told to. */
export const LONG_TTL = 'ttl=600000';

/** A host, and a home folder with no XDG variables. `$M` is an empty folder for a mount. */
export async function guest(hostOptions: HostOptions = {}) {
  const started = startHost(hostOptions);
  const place = mountPlace(started.directory);
  const socket = await serveHost(started.host);
  const home = temporaryFolder();
  vi.stubEnv('HOME', home);
  for (const name of ['CONFIG_HOME', 'DATA_HOME', 'STATE_HOME', 'CACHE_HOME', 'RUNTIME_DIR'])
    vi.stubEnv(`XDG_${name}`, '');
  onTestFinished(() => endServices(home).finally(() => vi.unstubAllEnvs()));
  const cli = await commandLine({ globals: ['--host', `unix:${socket}`], env: { HOME: home } });
  const ownCommand = [process.execPath, await builtCli()];

  function openWindow({ options = '', command = ownCommand, interactive = false } = {}) {
    const notices: FsError[] = [];
    const onNotice = (notice: FsError) => notices.push(notice);
    const workspace = new Workspace({ host: { kind: 'unix', path: socket }, options, interactive, onNotice });
    const mounting = new Mounting(workspace, command);
    const close = () => workspace.close().finally(() => mounting.close());
    onTestFinished(close);
    const pathOf = (path: string) => mounting.pathForOthers({ share: 'share', path });
    const engine = async () => (await workspace.mounts.volume('share')).mount.fs;
    return { workspace, mounting, notices, close, pathOf, engine };
  }

  /** Starts a command that serves, and waits for its first mount. */
  async function serve(...words: string[]) {
    const server = cli.start(...words);
    await expect.poll(() => server.soFar().stderr, SOON).toContain('is mounted on');
    return server;
  }

  const eventually = (script: string) => expect.poll(() => place.sh(`${script} 2>&1 || true`), SOON);
  return {
    ...started,
    ...place,
    socket,
    home,
    cli,
    openWindow,
    serve,
    eventually,
    usualPoint: join(home, 'Shares/share'),
  };
}

/** The share is mounted on `$M` by its switch. */
export async function switchedOn(hostOptions: HostOptions, options = LONG_TTL) {
  const setting = await guest(hostOptions);
  const window = setting.openWindow();
  await window.workspace.mounts.apply('share', options);
  await window.mounting.turnOn('share', setting.point);
  return { ...setting, ...window, engine: await window.engine() };
}
