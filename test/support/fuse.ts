// A share under a real FUSE mount, and shell scripts that use it. Nothing outlives the test that asked.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { commandLine } from './cli';
import { serveHost, startHost, temporaryFolder, type HostOptions } from './host';

export { mountLine } from './mount-table';

export const SOON = { timeout: 30_000, interval: 20 };

/** It tries again, since whatever lists the trash, in another test for one, steps into every mount for a moment. */
export const unmountScript = (point: string) =>
  `until fusermount3 -u ${point}; do [ $SECONDS -lt 20 ]; sleep 0.05; done`;

/** An empty folder that any user can reach, and a bash whose `$M` names it and whose `$S` is the host's folder. */
export function mountPlace(shareFolder: string, name = 'mnt') {
  const scratch = temporaryFolder({ [name]: null });
  fs.chmodSync(scratch, 0o755);
  const point = join(scratch, name);
  onTestFinished(() => void spawnSync('fusermount3', ['-uzq', point]));
  const env = { PATH: process.env.PATH, LC_ALL: 'C', HOME: scratch, M: point, S: shareFolder };

  function start(script: string) {
    const child = spawn('bash', ['--norc', '-euo', 'pipefail', '-c', script], { cwd: scratch, env, detached: true });
    let [output, isOver] = ['', false];
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
    const ended = once(child, 'close').then(([status]) => ((isOver = true), { status, output }));
    const kill = (signal: NodeJS.Signals = 'SIGKILL') => void (isOver || process.kill(-child.pid!, signal));
    onTestFinished(() => kill());
    return { child, ended, kill, said: (text: string) => expect.poll(() => output, SOON).toContain(text) };
  }

  /** Gives both streams of a script that must succeed. */
  async function sh(script: string): Promise<string> {
    const { status, output } = await start(script).ended;
    if (status !== 0) throw new Error(`Ended with ${status}:\n${script}\n${output}`);
    return output;
  }

  /** Gives what a script that must fail has said. */
  async function refusal(script: string): Promise<string> {
    const { status, output } = await start(script).ended;
    expect(status, script).not.toBe(0);
    return output;
  }

  return { scratch, point, start, sh, refusal };
}

export interface MountedSetup extends HostOptions {
  options?: string;
  pointName?: string;
}

/** `gangway mount`, from the built command line, on a host in this process. */
export async function mountedShare({ options = '', pointName, ...hostOptions }: MountedSetup = {}) {
  const started = startHost(hostOptions);
  const place = mountPlace(started.directory, pointName);
  const cli = await commandLine({ globals: ['--host', `unix:${await serveHost(started.host)}`] });

  async function mount(text = options) {
    const server = cli.start('-o', text, 'mount', started.spec.name, place.point);
    await expect.poll(() => server.soFar().stderr, SOON).toMatch(/is mounted on|Could not/);
    expect(server.soFar().stderr).toContain('is mounted on');
    const stop = (signal: NodeJS.Signals = 'SIGTERM') => (server.child.kill(signal), server.ended);
    return { ...server, stop };
  }

  return { ...started, ...place, cli, mount, server: await mount() };
}

/** Builds test/fixtures/file-calls.c once for a test file, and gives the program's path. */
export function fileCallsProgram(): string {
  const folder = fs.mkdtempSync(join(tmpdir(), 'gangway-'));
  const program = join(folder, 'file-calls');
  const source = fileURLToPath(new URL('../fixtures/file-calls.c', import.meta.url));
  beforeAll(() => void execFileSync('cc', ['-o', program, source]));
  afterAll(() => fs.rmSync(folder, { recursive: true }));
  return program;
}
