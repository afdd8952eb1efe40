// Real folders and real hosts for tests. Whatever these make is cleaned up when the test that asked ends.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { EmbeddedHost, type Behaviour } from '../../electron/host/embedded-host';
import type { ShareSpec } from '../../electron/host/share-spec';
import { serve } from '../../electron/host/server/socket-server';
import { localPathOf, removeTree, writeTree, type Tree } from './host-folders';
import { spawnHost } from './host-process';

export { readTree, writeTree, type Tree } from './host-folders';

export function temporaryFolder(tree: Tree = {}): string {
  const directory = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'gangway-')));
  onTestFinished(() => removeTree(directory));
  writeTree(directory, tree);
  return directory;
}

export interface HostOptions extends Partial<Behaviour> {
  tree?: Tree;
  share?: Partial<ShareSpec>;
}

/** A host in this process with one share, named `share`, in which links may be made. */
export function startHost({ tree, share, ...behaviour }: HostOptions = {}) {
  const spec: ShareSpec = { name: 'share', directory: temporaryFolder(tree), symlinks: true, ...share };
  const host = new EmbeddedHost([spec], behaviour);
  onTestFinished(() => host.dropConnections());
  return { host, spec, directory: spec.directory, onDisk: (path: string) => localPathOf(spec.directory, path) };
}

/** Puts a host of this process on a socket, and returns the path. Do not block the event loop while it is needed. */
export async function serveHost(host: EmbeddedHost): Promise<string> {
  const socketPath = join(temporaryFolder(), 'host.sock');
  const server = await serve(host, socketPath);
  onTestFinished(() => server.close());
  return socketPath;
}

/** `gangway host` in a process of its own. `faults` are values of `--fault`. */
export async function startHostProcess(shares: ShareSpec[], { faults = [] as string[], socketPath = '' } = {}) {
  const running = await spawnHost(socketPath || join(temporaryFolder(), 'host.sock'), shares, faults);
  onTestFinished(() => running.stop());
  return running;
}
