// What is sure to be on the disks, and so what a power cut may take.
//
// Data is safe once its file is flushed. On the guest, a change of names is safe once its folder is flushed. The host
// has a journalling file system: any flush there makes all earlier changes of names on that disk safe.
// What is not safe may have reached the disk all the same, and each disk decides that for itself.
import fs from 'node:fs';
import { basename, dirname } from 'node:path';
import { realPathOf } from './steps/guest-calls';
import { isChange, type Step } from './steps/step';
import { takeSnapshot } from './world/snapshot';
import { diskOf, DISKS, STATE_HOME, type Disk, type World } from './world/world';

export interface Losses {
  /** The disks that lose their unsafe changes of names. On the others, all of those arrived. */
  names: Disk[];
  /** Unsafe data is always lost. The file's length may have arrived without it. */
  keepsLengths: boolean;
  /** Whether Gangway's own files, too, go back to their last flush. */
  journal: boolean;
}

interface ChangedName {
  /** By a descriptor of its folder, so that it is still found when the folder has moved. */
  path: string;
  folderInode: number;
  /** The inodes that it led to before and after. */
  was: number | undefined;
  became?: number | undefined;
}

const inodeAt = (path: string) => fs.lstatSync(path, { throwIfNoEntry: false })?.ino;

export class PowerSupply {
  readonly #world: World;
  readonly #safeDataOfInode = new Map<number, Buffer>();
  #unsafeChanges: { disk: Disk; names: ChangedName[] }[] = [];
  #changing: ChangedName[] = [];
  readonly #folderFds: number[] = [];

  /** All that the disks hold now is safe. */
  constructor(world: World) {
    this.#world = world;
    for (const [path, { type, inode }] of takeSnapshot(world.root, [...DISKS, STATE_HOME]))
      if (type === 'file') this.#safeDataOfInode.set(inode, fs.readFileSync(world.real(path)));
    fs.mkdirSync(world.real('attic'));
  }

  beforeStep(step: Step): void {
    if (!isChange(step) || step.effect === 'write') return;
    this.#changing = [...new Set(step.paths)].flatMap((path) => {
      const folder = this.#world.lstat(dirname(path));
      if (!folder?.isDirectory()) return [];
      this.#folderFds.push(fs.openSync(this.#world.real(dirname(path)), 'r'));
      const name = `/proc/self/fd/${this.#folderFds.at(-1)}/${basename(path)}`;
      return { path: name, folderInode: folder.ino, was: inodeAt(name) };
    });
    const last = this.#changing.at(-1);
    if (last?.was !== undefined && (step.effect === 'remove' || step.effect === 'replace')) this.#keepInode(last);
  }

  afterStep({ paths }: Step): void {
    for (const name of this.#changing) name.became = inodeAt(name.path);
    const names = this.#changing.filter(({ was, became }) => was !== became);
    if (names.length > 0) this.#unsafeChanges.push({ disk: diskOf(paths.at(-1)!), names });
    this.#changing = [];
  }

  flushed(fd: number): void {
    const stats = fs.fstatSync(fd);
    const flushedDisk = diskOf(this.#world.relative(realPathOf(fd)) ?? '');
    if (stats.isFile()) this.#safeDataOfInode.set(stats.ino, fs.readFileSync(`/proc/self/fd/${fd}`));
    this.#unsafeChanges = this.#unsafeChanges.filter(({ disk, names }) =>
      disk === 'guest' ? !names.some(({ folderInode }) => folderInode === stats.ino) : disk !== flushedDisk,
    );
  }

  safeData = (inode: number) => this.#safeDataOfInode.get(inode) ?? Buffer.alloc(0);

  /** For a file of Gangway's own that was written out again as it had been. */
  renumber(inode: number, newInode: number): void {
    this.#safeDataOfInode.set(newInode, this.safeData(inode));
  }

  cut(losses: Losses): void {
    for (const { disk, names } of this.#unsafeChanges.reverse()) if (losses.names.includes(disk)) this.#takeBack(names);
    fs.rmSync(this.#world.real('attic'), { recursive: true });
    for (const [path, { type, inode }] of this.#world.snapshot())
      if (type === 'file') this.#loseData(path, this.safeData(inode), losses);
  }

  close(): void {
    for (const fd of this.#folderFds.splice(0)) fs.closeSync(fd);
  }

  #atticPath = (inode: number) => this.#world.real(`attic/${inode}`);

  /** What comes back after a cut is the same inode. A folder cannot have two names, so a stand-in is removed for it. */
  #keepInode({ path, was }: ChangedName): void {
    const kept = this.#atticPath(was!);
    if (!fs.lstatSync(path).isDirectory()) {
      if (!inodeAt(kept)) fs.linkSync(path, kept);
    } else if (fs.readdirSync(path).length === 0) {
      fs.renameSync(path, kept);
      fs.mkdirSync(path);
    }
  }

  #takeBack(names: ChangedName[]): void {
    // A later change of the same name is safe, and has settled it.
    if (names.some(({ path, became }) => inodeAt(path) !== became)) return;
    for (const { path, became } of names) {
      if (became === undefined) continue;
      if (inodeAt(this.#atticPath(became))) fs.unlinkSync(path);
      else fs.renameSync(path, this.#atticPath(became));
    }
    for (const { path, was } of names) {
      if (was === undefined) continue;
      const kept = this.#atticPath(was);
      (fs.lstatSync(kept).isDirectory() ? fs.renameSync : fs.linkSync)(kept, path);
    }
  }

  #loseData(path: string, safe: Buffer, { keepsLengths }: Losses): void {
    const bytes = fs.readFileSync(this.#world.real(path));
    if (bytes.equals(safe)) return;
    this.#world.rewrite(path, keepsLengths ? Buffer.concat([safe], bytes.length) : safe, 'keep-mtime');
  }
}
