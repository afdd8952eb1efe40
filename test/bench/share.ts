// The folder on the host that a row works in: a whole share of a host of our own, or a new folder in another's share.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { join, posix } from 'node:path';
import { CLI, type Bench, type Measured } from './bench';

export class ScratchShare {
  private constructor(
    private readonly bench: Bench,
    readonly socket: string,
    readonly name: string,
    /** From the top of the share. */
    private readonly folder: string,
    /** Where that folder is on this machine, if the host is our own. */
    readonly directory?: string,
  ) {}

  /** `faults` are for a host of our own. Another is used as it is. */
  static async open(bench: Bench, faults: string[] = []): Promise<ScratchShare> {
    return bench.options.host ? this.borrow(bench, bench.options.host) : this.serve(bench, faults);
  }

  private static async serve(bench: Bench, faults: string[]): Promise<ScratchShare> {
    const [socket, directory] = [bench.path('host.sock'), bench.path('share')];
    fs.mkdirSync(directory);
    const words = ['--socket', socket, '--share', `share=${directory}`, ...faults.flatMap((one) => ['--fault', one])];
    await bench.until(bench.start(process.execPath, [CLI, 'host', ...words]), () => fs.existsSync(socket));
    return new ScratchShare(bench, socket, 'share', '', directory);
  }

  private static async borrow(bench: Bench, socket: string): Promise<ScratchShare> {
    const { stdout } = await bench.node(CLI, ['--host', `unix:${socket}`, 'shares', '--json']);
    const name = bench.options.share ?? JSON.parse(stdout).find(({ writable }) => writable)?.name;
    if (name === undefined) throw new Error('The host has no writable share.');
    const share = new ScratchShare(bench, socket, name, `gangway-bench-${randomUUID().slice(0, 8)}`);
    await share.gangway('mkdir', share.location(''));
    bench.defer(() => share.remove(''));
    return share;
  }

  /** From the top of the share, as the host takes it. */
  path(name: string): string {
    return [this.folder, name].filter(Boolean).join(posix.sep);
  }

  location(name: string): string {
    return `${this.name}:/${this.path(name)}`;
  }

  gangway(...words: string[]): Promise<Measured> {
    return this.bench.node(CLI, ['--host', `unix:${this.socket}`, ...words]);
  }

  async baseline(name: string, ...words: string[]): Promise<Measured> {
    return this.bench.node(await this.bench.bundled('baselines'), [this.socket, this.name, name, ...words]);
  }

  /** Takes a local file or folder into the share. */
  async moveIn(local: string, name: string): Promise<void> {
    if (this.directory) return fs.renameSync(local, join(this.directory, name));
    await this.gangway('cp', '-r', local, this.location(name));
    await this.bench.remove(local);
  }

  /** Takes a file or folder out of the share, to a local path. */
  async moveOut(name: string, local: string): Promise<void> {
    if (this.directory) return fs.renameSync(join(this.directory, name), local);
    await this.gangway('cp', '-r', this.location(name), local);
    await this.remove(name);
  }

  async remove(name: string): Promise<void> {
    if (this.directory) await this.bench.remove(join(this.directory, name));
    else await this.gangway('rm', '-r', this.location(name));
  }
}
