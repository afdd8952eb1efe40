// What a plan keeps of each entry. It may hold millions, so all but the folders are packed into text.
import type { FsError } from '../base/errors';
import type { Entry, FileType } from '../volumes/volume';

export interface PlanEntry {
  name: string;
  type: FileType;
  /** For a folder, of all files below it. */
  sizeBytes: number;
  folder?: PlanFolder;
}

export interface PlanFolder {
  mode: number;
  hostMode: number;
  atimeNs: bigint;
  mtimeNs: bigint;
  entries: PlanEntries;
  /** Everything below it. */
  entryCount: number;
  /** Names that had to be left out. */
  problems: FsError[];
  /** Why it could not be listed. */
  failure?: FsError;
}

export function toPlanEntry({ name, stat }: Entry): PlanEntry {
  const { type, sizeBytes, mode, hostMode, atimeNs, mtimeNs } = stat;
  if (type !== 'directory') return { name, type, sizeBytes: type === 'file' ? sizeBytes : 0 };
  const folder = { mode, hostMode, atimeNs, mtimeNs, entries: new PlanEntries(), entryCount: 0, problems: [] };
  return { name, type, sizeBytes: 0, folder };
}

/** `4096 notes.txt`, or `symlink latest`. */
const pack = ({ name, type, sizeBytes }: PlanEntry): string => `${type === 'file' ? sizeBytes : type} ${name}`;

function unpack(text: string): PlanEntry {
  const space = text.indexOf(' ');
  const [what, name] = [text.slice(0, space), text.slice(space + 1)];
  if (what === 'symlink' || what === 'other') return { name, type: what, sizeBytes: 0 };
  return { name, type: 'file', sizeBytes: Number(what) };
}

/** The entries of one folder. */
export class PlanEntries implements Iterable<PlanEntry> {
  readonly subfolders: PlanEntry[] = [];
  count = 0;
  /** Of its own files, without those of the subfolders. */
  fileBytes = 0;
  largestFileBytes = 0;
  /** One for each batch, joined by slashes, which no name holds. */
  private readonly packs: string[] = [];

  add(batch: Entry[]): void {
    const packed: string[] = [];
    for (const entry of batch.map(toPlanEntry)) {
      if (entry.folder) this.subfolders.push(entry);
      else packed.push(pack(entry));
      this.fileBytes += entry.sizeBytes;
      this.largestFileBytes = Math.max(this.largestFileBytes, entry.sizeBytes);
    }
    if (packed.length > 0) this.packs.push(packed.join('/'));
    this.count += batch.length;
  }

  *[Symbol.iterator](): Generator<PlanEntry> {
    for (const packed of this.packs) yield* packed.split('/').map(unpack);
    yield* this.subfolders;
  }

  *names(): Generator<string> {
    for (const { name } of this) yield name;
  }
}
