// What `ls` and `stat` say of an entry.
import { ignoring } from '../../base/errors';
import { typeOfMode } from '../../vboxsf/attributes';
import type { Entry, FileInfo, Place } from '../../volumes/volume';
import { toMs } from './format';

const NUMBERS = ['size', 'mode', 'uid', 'gid', 'mtimeMs', 'atimeMs', 'ctimeMs', 'hostMode', 'nlink'] as const;
const RECORDS_PER_BLOCK = 4096;

export type EntryRecord = Record<(typeof NUMBERS)[number], number> & { name: string; target: string | undefined };

export const toRecord = ({ name, stat }: Entry, target: string | undefined): EntryRecord => ({
  name,
  size: stat.sizeBytes,
  mode: stat.mode,
  uid: stat.uid,
  gid: stat.gid,
  mtimeMs: toMs(stat.mtimeNs),
  atimeMs: toMs(stat.atimeNs),
  ctimeMs: toMs(stat.ctimeNs),
  hostMode: stat.hostMode,
  nlink: stat.nlink,
  target,
});

/** The fields of `--json`, in their order. */
export function jsonFields({ name, size, mode, uid, gid, mtimeMs, atimeMs, ctimeMs, hostMode, target }: EntryRecord) {
  return { name, type: typeOfMode(mode), size, mode, uid, gid, mtimeMs, atimeMs, ctimeMs, hostMode, target };
}

/** Records in the order of their names. A folder may have millions, so their numbers lie in blocks, not in objects. */
export class SortedRecords implements Iterable<EntryRecord> {
  readonly #names: string[] = [];
  readonly #targets = new Map<number, string>();
  readonly #blocks: Float64Array[] = [];
  #order: number[] | undefined;

  add(record: EntryRecord): void {
    const index = this.#names.push(record.name) - 1;
    const [block, at] = this.#slot(index);
    NUMBERS.forEach((field, column) => (block[at + column] = record[field]));
    if (record.target !== undefined) this.#targets.set(index, record.target);
    this.#order = undefined;
  }

  *[Symbol.iterator](): Generator<EntryRecord> {
    const nameAt = (index: number) => this.#names[index] as string;
    this.#order ??= this.#names.map((_, index) => index).sort((a, b) => (nameAt(a) < nameAt(b) ? -1 : 1));
    for (const index of this.#order) {
      const record = { name: nameAt(index), target: this.#targets.get(index) } as EntryRecord;
      const [block, at] = this.#slot(index);
      NUMBERS.forEach((field, column) => (record[field] = block[at + column] as number));
      yield record;
    }
  }

  #slot(index: number): [block: Float64Array, at: number] {
    const number = Math.floor(index / RECORDS_PER_BLOCK);
    const block = (this.#blocks[number] ??= new Float64Array(RECORDS_PER_BLOCK * NUMBERS.length));
    return [block, (index % RECORDS_PER_BLOCK) * NUMBERS.length];
  }
}

export const linkTarget = async ({ volume, path }: Place, { type }: FileInfo) =>
  type === 'symlink' ? volume.readlink(path).catch(ignoring('ENOENT', 'EILSEQ', 'EINVAL')) : undefined;

export const withTarget = ({ name, target }: EntryRecord) => (target === undefined ? name : `${name} -> ${target}`);
