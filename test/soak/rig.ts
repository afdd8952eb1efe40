// The processes of a soak run: the host, the window with the service that it starts, `gangway mount`, and one command at a time.
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { PROJECT } from '../../build/paths';
import type { Connection } from '../../electron/ipc/contract/core/client';
import type { mountingContract } from '../../electron/ipc/contract/mounting';
import { writeTree } from '../support/host-folders';
import { spawnHost } from '../support/host-process';
import { killServices } from '../support/mount-service';
import { mountLine } from '../support/mount-table';
import { expect, Gangway } from '../support/window';
import { connectThrough } from '../support/window-client';
import { Victim } from './victim';

export const SOON = { timeout: 60_000, intervals: [20] };

export class Rig {
  readonly gangway = new Gangway();
  readonly points = { window: join(this.gangway.root, 'window-mount'), cli: join(this.gangway.root, 'cli-mount') };
  /** How often each thing happened. */
  readonly tally: Record<string, number> = {};
  hostProcess!: Awaited<ReturnType<typeof spawnHost>>;
  mountProcess!: ReturnType<Rig['gangwayCommand']>;
  ipc!: Connection;
  private readonly socket = join(this.gangway.root, 'host.sock');
  private readonly children = new Set<ChildProcess>();
  private command: ChildProcess | undefined;
  private isDisposed = false;

  readonly host = new Victim({ start: () => this.startHost(), kill: async () => this.hostProcess?.stop() });
  readonly window = new Victim({ start: () => this.startWindow(), kill: () => this.killWindowAndService() });
  readonly mount = new Victim({ start: () => this.startMount(), kill: () => this.end(this.mountProcess?.child) });
  readonly cli = new Victim({ start: async () => undefined, kill: () => this.end(this.command) });

  constructor(private readonly faults: string[]) {
    const share = { name: 'share', mountAtStart: true, fuse: true, mountPoint: this.points.window };
    writeTree(this.gangway.env.XDG_CONFIG_HOME, {
      'gangway/settings.json': JSON.stringify({ version: 1, shares: [share] }),
    });
    fs.mkdirSync(this.points.cli);
  }

  count(event: string): void {
    this.tally[event] = (this.tally[event] ?? 0) + 1;
  }

  /** Runs a program, and gives its output. It rejects unless the program succeeds. */
  run([program, ...args]: string[], input?: Buffer) {
    if (this.isDisposed) throw new Error('The run is over.');
    const child = spawn(program, args, { env: { PATH: process.env.PATH, LANG: 'C.UTF-8', ...this.gangway.env } });
    const [out, err]: Buffer[][] = [[], []];
    this.children.add(child);
    child.stdout.on('data', (chunk) => out.push(chunk));
    child.stderr.on('data', (chunk) => err.push(chunk));
    // A program that stops reading says why through its status.
    child.stdin.on('error', () => undefined).end(input);
    const said = () => Buffer.concat(err).toString();
    const output = once(child, 'close').then(([status, signal]) => {
      this.children.delete(child);
      if (status !== 0) throw new Error(`${args.join(' ')} ended with ${status ?? signal}: ${said()}`);
      return Buffer.concat(out);
    });
    return { child, output, said };
  }

  /** The command that `cli` kills. */
  async runCommand(...words: string[]): Promise<void> {
    const { child, output } = this.gangwayCommand(...words);
    this.command = child;
    await output;
  }

  /** Leaves no mount and no process, however the run went. */
  async dispose(): Promise<void> {
    this.isDisposed = true;
    await Promise.all([this.gangway.kill(), this.hostProcess?.stop(), ...[...this.children].map(this.end)]);
    for (const point of Object.values(this.points)) spawnSync('fusermount3', ['-uzq', point]);
    await this.gangway.dispose();
  }

  private gangwayCommand(...words: string[]) {
    return this.run([process.execPath, join(PROJECT, 'dist/gangway.cjs'), '--host', `unix:${this.socket}`, ...words]);
  }

  private async end(child: ChildProcess | undefined): Promise<void> {
    if (child?.kill('SIGKILL')) await once(child, 'exit');
  }

  private async killWindowAndService(): Promise<void> {
    await this.gangway.kill();
    await killServices(this.gangway.home);
  }

  private async startHost(): Promise<void> {
    const share = { name: 'share', directory: this.gangway.shareFolder, symlinks: true };
    this.hostProcess = await spawnHost(this.socket, [share], this.faults);
  }

  private async startWindow(): Promise<void> {
    if (mountLine(this.points.window)) this.count('stale mounts cleared');
    await this.gangway.start(['--host', `unix:${this.socket}`]);
    this.ipc = await connectThrough(this.gangway.page);
    let points: string[] = [];
    const stop = this.ipc
      .client<typeof mountingContract>('mounting')
      .on('status', undefined, ({ mounts }) => (points = mounts.map(({ point }) => point)));
    await expect.poll(() => points, SOON).toContain(this.points.window);
    stop();
  }

  private async startMount(): Promise<void> {
    if (mountLine(this.points.cli)) this.count('stale mounts cleared');
    this.mountProcess = this.gangwayCommand('mount', 'share', this.points.cli);
    this.mountProcess.output.catch(() => undefined);
    await expect.poll(this.mountProcess.said, SOON).toContain('is mounted on');
  }
}
