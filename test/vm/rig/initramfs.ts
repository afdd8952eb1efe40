// The guest's whole file system, as an uncompressed cpio archive in the `newc` format.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';

const { S_IFDIR, S_IFLNK, S_IFREG } = fs.constants;

export const findProgram = (name: string): string =>
  spawnSync('sh', ['-c', 'command -v "$1"', 'sh', name], { encoding: 'utf8' }).stdout.trim() || missing(name);

function missing(name: string): never {
  throw new Error(`The VM needs ${name}, which is not installed.`);
}

/** Everything in it belongs to root. */
export class Initramfs {
  readonly #fd: number;
  readonly #added = new Set(['/']);

  constructor(path: string) {
    this.#fd = fs.openSync(path, 'w');
  }

  addDirectory(path: string): void {
    this.#add(path, S_IFDIR | 0o755);
  }

  addText(path: string, text: string, permissions = 0o644): void {
    this.#add(path, S_IFREG | permissions, Buffer.from(text));
  }

  addLink(path: string, target: string): void {
    this.#add(path, S_IFLNK | 0o777, Buffer.from(target));
  }

  /** A file or a whole folder of this machine, with links followed. Every user may read the copy. */
  addCopy(path: string, source: string): void {
    if (this.#added.has(path) && !fs.statSync(source).isDirectory()) return;
    const { mode } = fs.statSync(source);
    if (!(mode & S_IFDIR)) return this.#add(path, mode | (mode & 0o100 ? 0o555 : 0o444), fs.readFileSync(source));
    this.addDirectory(path);
    for (const name of fs.readdirSync(source)) this.addCopy(join(path, name), join(source, name));
  }

  /** Into /usr/bin, with the libraries it needs. */
  addProgram(nameOrPath: string, name = basename(nameOrPath)): void {
    const source = findProgram(nameOrPath);
    this.addCopy(join('/usr/bin', name), source);
    this.addLibrariesOf(source);
  }

  addLibrariesOf(binary: string): void {
    for (const library of spawnSync('ldd', [binary], { encoding: 'utf8' }).stdout.match(/\/\S+(?= \(0x)/g) ?? [])
      this.addCopy(library, library);
  }

  addBusybox(folder: string): void {
    const busybox = findProgram('busybox');
    this.addProgram(busybox);
    for (const applet of execFileSync(busybox, ['--list'], { encoding: 'utf8' }).trim().split('\n'))
      this.addLink(join(folder, applet), '/usr/bin/busybox');
  }

  finish(): void {
    this.#writeEntry('TRAILER!!!', 0, Buffer.alloc(0));
    fs.closeSync(this.#fd);
  }

  #add(path: string, mode: number, data = Buffer.alloc(0)): void {
    if (this.#added.has(path)) return;
    this.addDirectory(dirname(path));
    this.#added.add(path);
    this.#writeEntry(path.slice(1), mode, data);
  }

  #writeEntry(name: string, mode: number, data: Buffer): void {
    const [inode, owner, links, mtime, device] = [this.#added.size, [0, 0], 1, 1, [0, 0, 0, 0]];
    const fields = [inode, mode, ...owner, links, mtime, data.length, ...device, Buffer.byteLength(name) + 1, 0];
    const head = `070701${fields.map((field) => field.toString(16).padStart(8, '0')).join('')}${name}\0`;
    for (const part of [Buffer.from(head), data]) {
      fs.writeFileSync(this.#fd, part);
      fs.writeFileSync(this.#fd, Buffer.alloc(-part.length & 3));
    }
  }
}
