import { commandLine } from './cli';
import { serveHost, startHost, temporaryFolder, type HostOptions, type Tree } from './host';

/** A host on a socket with one share, `share`, and the command line pointed at it from a folder that holds `local`. */
export async function commandLineOnShare({ local, ...options }: HostOptions & { local?: Tree } = {}) {
  const started = startHost(options);
  const cwd = temporaryFolder(local);
  const hostWord = `unix:${await serveHost(started.host)}`;
  const cli = await commandLine({ globals: ['--host', hostWord], cwd });
  return { ...started, ...cli, cwd, hostWord };
}
