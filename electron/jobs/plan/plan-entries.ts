// What a plan keeps of each entry. It may hold millions, so all but the folders are packed.
import type { FsError } from '../../base/errors';
import { withoutCtime, type Version } from '../../base/identity';
import type { Entry, FileInfo, FileType } from '../../volumes/volume';
import { PACKED_VERSION_BYTES, packVersion, unpackVersion } from '../work/packed-version';

export interface PlanEntry {
  name: string;
  type: FileType;
  /** For a folder, of all files below it. */
  sizeBytes: number;
  /** As it was listed. A copy takes each file as it finds it, so its plan keeps this only of folders. */
  version?: Version | undefined;
  folder?: PlanFolder;
}

export interface PlanFolder {
  info: FileInfo;
  entries: PlanEntries;
  /** Everything below it. */
  entryCount: number;
  /** Names that had to be left out. */
  problems: FsError[];
  /** Why it could not be listed. */
  failure?: FsError;
}

/** The job itself moves the ctime of a file when it removes another hard link to it. */
const toExpect = (stat: FileInfo): Version => (stat.hostLinks === 1 ? stat : withoutCtime(stat));

export function toPlanEntry({ name, stat }: Entry): PlanEntry {
  const { type, sizeBytes } = stat;
  if (type !== 'directory') return { name, type, sizeBytes: type === 'file' ? sizeBytes : 0, version: toExpect(stat) };
  const folder = { info: stat, entries: new PlanEntries(), entryCount: 0, problems: [] };
  return { name, type, sizeBytes: 0, version: stat, folder };
}

/** `4096 notes.txt`, or `symlink latest`. */
const pack = ({ name, stat }: Entry): string => `${stat.type === 'file' ? stat.sizeBytes : stat.type} ${name}`;

function unpack(text: string, version: Version | undefined): PlanEntry {
  const space = text.indexOf(' ');
  const [what, name] = [text.slice(0, space), text.slice(space + 1)];
  if (what === 'symlink' || what === 'other') return { name, type: what, sizeBytes: 0, version };
  return { name, type: 'file', sizeBytes: Number(what), version };
}

function packVersions(entries: Entry[]): Buffer {
  const packed = Buffer.allocUnsafe(entries.length * PACKED_VERSION_BYTES);
  entries.forEach(({ stat }, index) => packVersion(toExpect(stat), packed, index * PACKED_VERSION_BYTES));
  return packed;
}

/** The entries of one folder. */
export class PlanEntries {
  readonly subfolders: PlanEntry[] = [];
  count = 0;
  /** Of its own files, without those of the subfolders. */
  fileBytes = 0;
  largestFileBytes = 0;
  /** One for each batch. Its text is joined by slashes, which no name holds. */
  readonly #packs: { text: string; versions: Buffer | undefined }[] = [];

  add(batch: Entry[], keepsVersions: boolean): void {
    const leaves: Entry[] = [];
    for (const entry of batch) {
      const { type, sizeBytes } = entry.stat;
      if (type === 'directory') this.subfolders.push(toPlanEntry(entry));
      else leaves.push(entry);
      if (type !== 'file') continue;
      this.fileBytes += sizeBytes;
      this.largestFileBytes = Math.max(this.largestFileBytes, sizeBytes);
    }
    if (leaves.length > 0)
      this.#packs.push({
        text: leaves.map(pack).join('/'),
        versions: keepsVersions ? packVersions(leaves) : undefined,
      });
    this.count += batch.length;
  }

  /** All that are not folders, in the order of the listing. */
  *leaves(): Generator<PlanEntry> {
    for (const { text, versions } of this.#packs) {
      for (const [index, one] of text.split('/').entries())
        yield unpack(one, versions && unpackVersion(versions, index * PACKED_VERSION_BYTES));
    }
  }
}
