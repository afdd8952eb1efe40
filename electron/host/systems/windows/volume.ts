// The local disk seen as NTFS: which entry a path means, and what kind of entry that is.
import { constants, readlinkSync, type BigIntStats } from 'node:fs';
import { dirname, join } from 'node:path';
import { ADDITIONAL, DOS } from '../../../shfl/protocol';
import { STATUS } from '../../../shfl/status';
import { attempt, refuse } from '../../refusal';
import { allocatedBytes, entryAt, isDirectory, permissionsOfDos } from '../local-files';
import { NameFinder } from '../name-finder';
import { identityKey } from '../sharing';
import type { Description } from '../system';
import { attributesOf, birthTimeOf, cutTime } from './attributes';
import { localNameFor, nameOf, recordName } from './long-names';
import { upperCase, type WindowsPath } from './names';
import { ShortNames } from './short-names';
import { statOf, type LocalFile } from './system-calls';

const { S_IFDIR, S_IFLNK, S_IFREG } = constants;

/** All three are symbolic links on the local disk. */
type LinkKind = 'file-link' | 'folder-link' | 'junction';

export interface Entry {
  /** On the local disk. */
  path: string;
  stats: BigIntStats;
  dos: number;
  link: LinkKind | undefined;
}

function describeAs(type: number, dos: number, stats: BigIntStats, birthNs: bigint): Description {
  return {
    size: type === S_IFREG ? Number(stats.size) : 0,
    allocated: type === S_IFREG ? allocatedBytes(stats) : 0,
    atime: cutTime(stats.atimeNs),
    mtime: cutTime(stats.mtimeNs),
    ctime: cutTime(stats.ctimeNs),
    btime: cutTime(birthNs),
    mode: type | (type === S_IFDIR ? 0o777 : permissionsOfDos(dos)),
    dos: dos || DOS.NORMAL,
    additional: ADDITIONAL.NOTHING,
  };
}

/** Of what a descriptor or a path leads to. */
export function describeTarget(file: LocalFile): Description {
  const stats = statOf(file);
  return describeAs(
    stats.isDirectory() ? S_IFDIR : S_IFREG,
    attributesOf(file, stats),
    stats,
    birthTimeOf(file, stats),
  );
}

/** Of the entry itself. Only a true symbolic link is reported as a link. */
export function describeEntry({ path, stats, dos, link }: Entry): Description {
  const type = link && link !== 'junction' ? S_IFLNK : dos & DOS.DIRECTORY ? S_IFDIR : S_IFREG;
  return describeAs(type, dos, stats, link ? stats.birthtimeNs : birthTimeOf(path, stats));
}

/** With the birth time, since the local disk reuses inode numbers. */
const linkKey = (stats: BigIntStats): string => `${identityKey(stats)}:${stats.birthtimeNs}`;

export class Volume {
  readonly shortNames = new ShortNames();
  readonly #names = new NameFinder({
    fold: upperCase,
    inLinkTargets: true,
    nameOf,
    localNameFor,
    findAlias: (folder, name) => this.shortNames.find(folder, name),
  });
  /** The links that guests made as links to files, whatever they lead to. */
  readonly #fileLinks = new Set<string>();

  /** The local path, and the entry if there is one. A missing parent is refused. */
  find({ top, names, endsInSlash }: WindowsPath): { path: string; entry: Entry | undefined } {
    const path = names.length === 0 ? join(top, '/') : this.#names.find(top, join(top, ...names));
    const entry = attempt(() => this.entryAt(path));
    if (entry && endsInSlash && !(entry.dos & DOS.DIRECTORY)) refuse(STATUS.INVALID_NAME);
    if (entry) return { path, entry };
    if (!isDirectory(dirname(path))) refuse(STATUS.PATH_NOT_FOUND);
    // Looking again brings out any other cause, such as a lack of permission.
    return { path, entry: this.entryAt(path) };
  }

  existing(at: WindowsPath): Entry {
    return this.find(at).entry ?? refuse(STATUS.FILE_NOT_FOUND);
  }

  entryAt(path: string): Entry | undefined {
    const stats = entryAt(path);
    if (!stats?.isSymbolicLink()) return stats && { path, stats, dos: attributesOf(path, stats), link: undefined };
    const link = this.#linkKind(path, stats);
    return { path, stats, dos: DOS.REPARSE_POINT | (link === 'file-link' ? DOS.ARCHIVE : DOS.DIRECTORY), link };
  }

  /** A local path that leads to the entry's target. */
  followed({ path, link }: Entry): string {
    return link ? this.#names.followed(path) : path;
  }

  /** Runs a step that makes an entry for `at`, at the local path `path`, and perhaps takes others away. */
  making<T>(at: WindowsPath, path: string, step: () => T, gone: string[] = []): T {
    return this.#names.changing([...gone, path], () => {
      const outcome = step();
      recordName(path, at.names.at(-1) ?? '');
      return outcome;
    });
  }

  removing({ path, stats }: Entry, step: () => void): void {
    this.#names.changing([path], step);
    this.#fileLinks.delete(linkKey(stats));
  }

  markFileLink(stats: BigIntStats): void {
    this.#fileLinks.add(linkKey(stats));
  }

  #linkKind(path: string, stats: BigIntStats): LinkKind {
    if (this.#fileLinks.has(linkKey(stats))) return 'file-link';
    const target = readlinkSync(path);
    if (target.endsWith('/.')) return 'junction';
    return target.endsWith('/') || isDirectory(path) ? 'folder-link' : 'file-link';
  }
}
