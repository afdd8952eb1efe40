// One temporary folder that holds everything a run can touch: the guest's disk, two shares and Gangway's own state.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import type { Location } from '../../../electron/volumes/location';
import { bytesOf } from '../../soak/dice';
import { takeSnapshot, type Snapshot } from './snapshot';

export type HostKind = 'linux' | 'windows' | 'macos' | 'old';
/** Each loses power by itself. */
export const DISKS = ['guest', 'share', 'other'] as const;
export type Disk = (typeof DISKS)[number];

/** The folder of each share. `overlap` lies inside `share`. */
export const SHARES = { share: 'share', other: 'other', overlap: 'share/to' } as const;
export type ShareName = keyof typeof SHARES;
/** A way for a user to name a place. */
export type Route = ShareName | 'guest';

export const DATA_HOME = 'guest/home';
export const STATE_HOME = 'state';

export interface FileSpec {
  /** No two files have the same, so a content says which file it came from. */
  text: string;
  sizeBytes?: number;
  mode?: number;
  ageDays?: number;
}
export type EntrySpec = FileSpec | { folder: number } | { link: string } | { hardLinkOf: string };
/** By path. Folders that are not named get mode 755. `$ROOT` in a link stands for the root of the world. */
export type TreeSpec = Record<string, EntrySpec>;

const PARENT = process.env.GANGWAY_MEDDLE_FOLDER ?? (fs.existsSync('/dev/shm') ? '/dev/shm' : tmpdir());
const RECENT_SECONDS = 1_700_000_000;

export const diskOf = (path: string) => path.split('/', 1)[0] as Disk;
export const folderOf = (route: Route) => (route === 'guest' ? 'guest' : SHARES[route]);

const largeContents = new Map<string, Buffer>();

function bytesOfFile({ text, sizeBytes }: FileSpec): Buffer {
  if (sizeBytes === undefined) return Buffer.from(text);
  const key = `${text} ${sizeBytes}`;
  if (!largeContents.has(key)) largeContents.set(key, bytesOf(text, sizeBytes));
  return largeContents.get(key)!;
}

export class World {
  readonly root = fs.realpathSync(fs.mkdtempSync(join(PARENT, 'gangway-meddling-')));

  constructor(
    readonly hostKind: HostKind,
    tree: TreeSpec,
  ) {
    for (const folder of [...DISKS, SHARES.overlap, DATA_HOME, STATE_HOME]) fs.mkdirSync(this.real(folder));
    for (const [path, spec] of Object.entries(tree)) this.put(path, spec);
  }

  real = (path: string) => `${this.root}/${path}`;

  /** Undefined for a path outside the world. */
  relative = (real: string) => (real.startsWith(`${this.root}/`) ? real.slice(this.root.length + 1) : undefined);

  lstat(path: string): fs.Stats | undefined {
    try {
      return fs.lstatSync(this.real(path), { throwIfNoEntry: false });
    } catch {
      return undefined;
    }
  }

  isOnWindows = (path: string) => this.hostKind === 'windows' && diskOf(path) !== 'guest';

  ignoresCase = (path: string) => ['windows', 'macos'].includes(this.hostKind) && diskOf(path) !== 'guest';

  /** The path as the disk spells it. */
  spelled(path: string): string {
    if (!this.ignoresCase(path) || this.lstat(path) || !path.includes('/')) return path;
    const folder = this.spelled(dirname(path));
    const names = this.lstat(folder)?.isDirectory() ? fs.readdirSync(this.real(folder)) : [];
    const name = basename(path);
    return `${folder}/${names.find((other) => other.toLowerCase() === name.toLowerCase()) ?? name}`;
  }

  /** Where a call that names this path lands, with the links among its folders followed. A final slash follows all. */
  landing(path: string): string {
    const lastSlash = path.lastIndexOf('/');
    try {
      const folder = fs.realpathSync.native(this.real(path.slice(0, lastSlash)));
      return this.relative(join(folder, path.slice(lastSlash + 1))) ?? path;
    } catch {
      return path;
    }
  }

  location = (route: Route, path: string): Location =>
    route === 'guest'
      ? { share: null, path: this.real(path) }
      : { share: route, path: path.slice(SHARES[route].length) };

  pathOf = ({ share, path }: Location) => (share === null ? this.relative(path)! : SHARES[share as ShareName] + path);

  put(path: string, spec: EntrySpec): void {
    const real = this.real(path);
    fs.mkdirSync(dirname(real), { recursive: true });
    if ('link' in spec) return fs.symlinkSync(spec.link.replace('$ROOT', this.root), real);
    if ('hardLinkOf' in spec) return fs.linkSync(join(dirname(real), spec.hardLinkOf), real);
    if ('folder' in spec) {
      fs.mkdirSync(real, { recursive: true });
      return fs.chmodSync(real, spec.folder);
    }
    fs.writeFileSync(real, bytesOfFile(spec), { flag: 'wx' });
    // A file that has been looked at gets an exact ctime, which then always differs from its time of birth.
    fs.lstatSync(real);
    fs.chmodSync(real, spec.mode ?? 0o644);
    const seconds = RECENT_SECONDS - (spec.ageDays ?? 10) * 86_400;
    fs.utimesSync(real, seconds, seconds);
  }

  /** In place, even if the file is read-only. */
  rewrite(path: string, bytes: Buffer, time: 'keep-mtime' | 'new-mtime'): void {
    const real = this.real(path);
    const before = fs.lstatSync(real, { bigint: true });
    // Node cuts a time to microseconds, so it is given the middle of one.
    const seconds = (Number(before.mtimeNs / 1000n) + 0.5) / 1e6;
    // Where the kernel's clock is coarse, this goes on until it has ticked.
    do {
      fs.chmodSync(real, 0o600);
      fs.writeFileSync(real, bytes);
      fs.chmodSync(real, Number(before.mode));
      if (time === 'keep-mtime') fs.utimesSync(real, seconds, seconds);
    } while (fs.lstatSync(real, { bigint: true }).ctimeNs === before.ctimeNs);
  }

  /** Of a mode, Windows keeps only whether a file may be written. A final slash marks a link to a folder there. */
  snapshot(): Snapshot {
    const snapshot = takeSnapshot(this.root, DISKS);
    for (const [path, entry] of snapshot) {
      if (!this.isOnWindows(path)) continue;
      entry.mode = entry.type === 'file' ? entry.mode! & 0o200 : undefined;
      if (entry.type === 'link') entry.content = entry.content.replace(/\/$/, '');
    }
    return snapshot;
  }

  remove(): void {
    fs.rmSync(this.root, { recursive: true });
  }
}
