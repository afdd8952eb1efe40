// The guest's own disk.
import { isUtf8 } from 'node:buffer';
import { constants } from 'node:fs';
import fs from 'node:fs/promises';
import { FsError, hasCode, ignoring, stated, toFsError } from '../base/errors';
import { checkLength } from '../vboxsf/names';
import { answersPromptly } from './guest-mounts';
import { attempt, directCalls, pooledCalls, toFileInfo, toSeconds, type Calls } from './local-calls';
import { ignoringRefusedMode, LocalFile } from './local-file';
import { countsPast, decodeName } from './local-names';
import { renameWithoutReplacing } from './local-rename';
import { baseName, isWithin, joinPath, parentPath } from './location';
import { placeInOwnMount } from './own-mounts';
import type { AttributeChange, Capabilities, EntryBatch, FileInfo, Place, Space, Volume, VolumeFile } from './volume';

const { O_RDONLY, O_RDWR, O_CREAT, O_EXCL, O_NOFOLLOW, O_DIRECTORY } = constants;
const FIRST_BATCH_ENTRIES = 128;
const BATCH_ENTRIES = 1024;

/** The FUSE mounts that this process serves, by mount point. One is listed from before it is mounted. */
export type OwnMounts = () => ReadonlyMap<string, Volume>;

const NO_MOUNTS = new Map<string, Volume>();

export class LocalVolume implements Volume {
  readonly share = null;
  readonly capabilities: Capabilities = { readOnly: false, symlinks: true, caseSensitive: true, showsLinks: true };
  readonly fresh: Volume = this;
  /** The folder whose entries this view may reach with direct calls. */
  private prompt: { folder: string; realFolder: string } | undefined;

  constructor(private readonly ownMounts: OwnMounts = () => NO_MOUNTS) {}

  async inside(folder: string): Promise<LocalVolume> {
    const view = new LocalVolume(this.ownMounts);
    const realFolder = await this.realFolder(folder);
    if (await answersPromptly(realFolder)) view.prompt = { folder, realFolder };
    return view;
  }

  async stat(path: string): Promise<FileInfo> {
    const own = await this.ledToShare(path);
    if (own) return own.volume.stat(own.path);
    return this.call('examine', path, async () => toFileInfo(await fs.stat(path, { bigint: true })));
  }

  lstat(path: string): Promise<FileInfo> {
    const share = this.ownMounts().get(path);
    return share?.stat('/') ?? this.call('examine', path, async (calls) => toFileInfo(await calls.lstat(path)));
  }

  realpath(path: string): Promise<string> {
    return this.call('find', path, async () => {
      const bytes = await fs.realpath(path, 'buffer');
      if (isUtf8(bytes)) return bytes.toString();
      throw new FsError('EILSEQ', { operation: 'find', path });
    });
  }

  readlink(path: string): Promise<string> {
    return this.call('read the link', path, async () => {
      const bytes = await fs.readlink(path, 'buffer');
      if (isUtf8(bytes)) return bytes.toString();
      const reason = stated('The name it points to is not valid UTF-8.', 'Rename that, and make the link again.');
      throw new FsError('EILSEQ', { operation: 'read the link', path, reason });
    });
  }

  async access(path: string, mode: number): Promise<void> {
    const own = await this.ledToShare(path);
    if (own) return own.volume.access(own.path, mode);
    return this.call('use', path, () => fs.access(path, mode));
  }

  async *list(path: string): AsyncIterable<EntryBatch> {
    const own = await this.ledToShare(path);
    if (own) {
      yield* own.volume.list(own.path);
      return;
    }
    const rawNames = await this.call('list', path, () => fs.readdir(path, 'latin1'));
    const view = await this.inside(path);
    for (let from = 0; from < rawNames.length;) {
      const to = from + (from === 0 ? FIRST_BATCH_ENTRIES : BATCH_ENTRIES);
      yield await view.examine(path, rawNames.slice(from, to));
      from = to;
    }
  }

  async surelyHoldsMoreThan(folder: string, entryCount: number): Promise<boolean> {
    if (await this.ledToShare(folder)) return false;
    // Whatever fails here, the listing will report.
    return this.call('list', folder, () => countsPast(folder, entryCount)).catch(() => false);
  }

  async statfs(path: string): Promise<Space> {
    const own = await this.ledToShare(path);
    if (own) return own.volume.statfs(own.path);
    return this.call('measure', path, async () => {
      const { bsize, blocks, bavail } = await fs.statfs(path);
      return { totalBytes: blocks * bsize, availableBytes: bavail * bsize, blockBytes: bsize };
    });
  }

  async open(path: string, { write = false, follow = true } = {}): Promise<VolumeFile> {
    const own = follow && (await this.ledToShare(path));
    if (own) return own.volume.open(own.path, { write, follow });
    const flags = (write ? O_RDWR : O_RDONLY) | (follow ? 0 : O_NOFOLLOW);
    return this.call('open', path, (calls) => LocalFile.open(follow ? pooledCalls : calls, path, flags));
  }

  create(path: string, mode: number): Promise<VolumeFile> {
    return this.call('create', path, (calls) => LocalFile.open(calls, path, O_RDWR | O_CREAT | O_EXCL, mode & 0o777));
  }

  async mkdir(path: string, mode = 0o777): Promise<FileInfo> {
    await this.call('make the folder', path, () => fs.mkdir(path, mode & 0o777));
    return this.lstat(path);
  }

  symlink(target: string, path: string): Promise<void> {
    return this.call('make the link', path, () => fs.symlink(target, path));
  }

  rename(from: string, to: string, { replace = false } = {}): Promise<void> {
    return this.call('rename', from, () => {
      const calls = parentPath(from) === parentPath(to) ? this.callsFor(to) : pooledCalls;
      return replace ? calls.rename(from, to) : renameWithoutReplacing(calls, from, to);
    });
  }

  unlink(path: string): Promise<void> {
    return this.call('remove', path, (calls) => calls.unlink(path));
  }

  rmdir(path: string): Promise<void> {
    return this.call('remove', path, () => fs.rmdir(path));
  }

  async setattr(path: string, { mode, atimeNs, mtimeNs }: AttributeChange): Promise<void> {
    if (mode !== undefined) await this.chmod(path, mode).catch(ignoringRefusedMode);
    if (atimeNs === undefined && mtimeNs === undefined) return;
    const now = await this.stat(path);
    await this.call('set the times of', path, () =>
      fs.utimes(path, toSeconds(atimeNs ?? now.atimeNs), toSeconds(mtimeNs ?? now.mtimeNs)),
    );
  }

  async chmod(path: string, mode: number): Promise<FileInfo> {
    await this.call('set the mode of', path, () => fs.chmod(path, mode & 0o7777));
    return this.stat(path);
  }

  async syncName(path: string): Promise<void> {
    await this.call('flush', path, async () => {
      const folder = await fs.open(parentPath(path), O_RDONLY | O_DIRECTORY);
      await folder.sync().finally(() => folder.close());
    }).catch(ignoring('EINVAL', 'ENOTSUP', 'ENOSYS', 'EACCES'));
  }

  /** `realpath` looks at every name from the root down, which adds up on the way down a tree. */
  private async realFolder(folder: string): Promise<string> {
    const { prompt } = this;
    const isSubfolder = prompt?.folder === parentPath(folder) && (await this.lstat(folder)).type === 'directory';
    return isSubfolder ? joinPath(prompt.realFolder, baseName(folder)) : this.realpath(folder);
  }

  private async examine(folder: string, rawNames: string[]): Promise<EntryBatch> {
    const batch: EntryBatch = { entries: [], problems: [] };
    const examineOne = async (raw: string): Promise<void> => {
      try {
        const name = decodeName(folder, raw);
        batch.entries.push({ name, stat: await this.lstat(joinPath(folder, name)) });
      } catch (error) {
        if (!hasCode(error, 'ENOENT')) batch.problems.push(toFsError(error, { operation: 'list', path: folder }));
      }
    };
    if (!this.prompt) await Promise.all(rawNames.map(examineOne));
    else for (const raw of rawNames) await examineOne(raw);
    return batch;
  }

  /** A link may lead into one of our own mounts. */
  private ledToShare(path: string): Promise<Place | undefined> {
    return placeInOwnMount(this.ownMounts(), path, 'follow');
  }

  /** This thread answers our own mounts, so it makes no direct call while there is one that a link could lead to. */
  private callsFor(path: string): Calls {
    return parentPath(path) === this.prompt?.folder && this.ownMounts().size === 0 ? directCalls : pooledCalls;
  }

  private call<T>(operation: string, path: string, action: (calls: Calls) => T | Promise<T>): Promise<T> {
    return attempt(operation, path, () => {
      checkLength('path', path, { operation, path });
      for (const [point, { share }] of this.ownMounts()) {
        if (!isWithin(point, path)) continue;
        const reason = stated(`Gangway has mounted the share ${String(share)} there.`, 'Name the share itself.');
        throw new FsError('EXDEV', { operation, path, reason });
      }
      return action(this.callsFor(path));
    });
  }
}
