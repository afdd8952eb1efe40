// One tree to be copied or moved over an older one, and what must be true of the two at any moment.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { KiB, MiB } from '../../electron/base/units';
import type { Location } from '../../electron/volumes/location';
import { tagOfTemporary } from '../../electron/volumes/temporary-names';
import { removeTree, writeTree } from '../support/host-folders';
import type { Dice } from './dice';
import type { Rig } from './rig';

const SMALL_FILES = 24;
const ROUTES = ['guest share', 'share guest', 'guest share', 'share guest', 'share share'];

function contentsOf(path: string): Buffer | undefined {
  try {
    return fs.readFileSync(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  }
}

export const temporaryFilesIn = (folder: string): string[] =>
  fs
    .readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((path) => tagOfTemporary(path.slice(path.lastIndexOf('/') + 1)));

export class Batch {
  readonly operation: 'copy' | 'move';
  readonly source: Location;
  readonly folder: Location;
  private readonly disk: { from: string; to: string };
  private readonly trash: string;
  private readonly files: Record<string, Buffer> = {};
  private readonly older: Record<string, Buffer> = {};

  constructor(
    { gangway }: Rig,
    dice: Dice,
    readonly name: string,
  ) {
    const [from, to] = dice
      .pick(ROUTES)
      .split(' ')
      .map((side, index) => {
        const path = `/${name}-${index}`;
        return side === 'share'
          ? { share: 'share', path, disk: gangway.shareFolder + path }
          : { share: null, path: gangway.home + path, disk: gangway.home + path };
      });
    this.operation = dice.pick(['copy', 'move']);
    this.source = { share: from.share, path: `${from.path}/tree` };
    this.folder = { share: to.share, path: to.path };
    this.disk = { from: from.disk, to: to.disk };
    this.trash = to.share
      ? join(gangway.shareFolder, `.Trash-${process.getuid!()}`)
      : join(gangway.env.XDG_DATA_HOME, 'Trash');

    const sizes = Array.from({ length: SMALL_FILES }, () => dice.below(dice.pick([2, 64 * KiB])));
    for (const [index, sizeBytes] of [MiB + dice.below(24 * MiB), dice.below(2 * MiB), ...sizes].entries()) {
      const path = `tree/${dice.pick(['', 'a/', 'a/日本/', 'b/'])}file ${index}`;
      this.files[path] = dice.bytes(sizeBytes);
      if (dice.below(3) === 0) this.older[path] = dice.bytes(dice.pick([sizeBytes, 100]));
    }
    writeTree(this.disk.from, { ...this.files, 'tree/empty': null });
    writeTree(this.disk.to, { '.': null, ...this.older });
    for (const path of Object.keys(this.older)) fs.utimesSync(join(this.disk.to, path), 1e9, 1e9);
  }

  get hasSource(): boolean {
    return fs.existsSync(join(this.disk.from, 'tree'));
  }

  get temporaryFiles(): string[] {
    return temporaryFilesIn(this.disk.to);
  }

  /** What the window has replaced, with the path that it had. */
  private get trashed(): { path: string; stored: string; info: string }[] {
    const infos = join(this.trash, 'info');
    return (fs.existsSync(infos) ? fs.readdirSync(infos) : []).flatMap((name) => {
      const info = join(infos, name);
      const path = new RegExp(`[=/]${this.name}-1/(.*)`).exec(contentsOf(info)?.toString() ?? '')?.[1];
      const stored = join(this.trash, 'files', name.replace(/\.trashinfo$/, ''));
      return path ? { path: decodeURIComponent(path), stored, info } : [];
    });
  }

  /**
   * Holds while the transfer runs, too: each source is looked at before its target. Going by sizes is quick enough to
   * be done all along, and shows any file that is partial.
   */
  checkNothingLost(by: 'size' | 'bytes' = 'bytes'): void {
    const look = (path: string) =>
      by === 'size' ? fs.statSync(path, { throwIfNoEntry: false })?.size : contentsOf(path);
    const is = (found: ReturnType<typeof look>, bytes?: Buffer) =>
      found !== undefined && (typeof found === 'number' ? found === bytes?.length : bytes?.equals(found));
    for (const [path, bytes] of Object.entries(this.files)) {
      const what = `${this.name}, ${this.operation}: ${path}`;
      const [source, target] = [look(join(this.disk.from, path)), look(join(this.disk.to, path))];
      if (source !== undefined) assert(is(source, bytes), `${what} is damaged at its source`);
      else assert(this.operation === 'move' && is(target, bytes), `${what} is gone without its copy`);
      if (target !== undefined)
        assert(is(target, bytes) || is(target, this.older[path]), `${what} is neither old nor new`);
      else if (this.older[path]) {
        // It waits in the trash for the new one to take its name, or has just been put back.
        const places = [
          ...this.trashed.flatMap((one) => (one.path === path ? one.stored : [])),
          join(this.disk.to, path),
        ];
        assert(
          places.some((place) => is(look(place), this.older[path])),
          `${what} has lost its older version`,
        );
      }
    }
  }

  checkDone(): void {
    const entries = fs.readdirSync(this.disk.to, { recursive: true, encoding: 'utf8' });
    const files = entries.filter((path) => fs.statSync(join(this.disk.to, path)).isFile());
    assert.deepEqual(files.sort(), Object.keys(this.files).sort());
    for (const path of files) assert(contentsOf(join(this.disk.to, path))?.equals(this.files[path]), `${path} differs`);
    assert(entries.includes('tree/empty'), `${this.name} lacks its empty folder`);
    assert.equal(this.hasSource, this.operation === 'copy', `${this.name}: whether the source is left`);
    this.checkNothingLost();
  }

  remove(): void {
    Object.values(this.disk).forEach(removeTree);
    for (const { stored, info } of this.trashed) [stored, info].forEach(removeTree);
  }
}
