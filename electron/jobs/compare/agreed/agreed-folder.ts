// An agreement says that these two versions of an entry held the same. That stays true whatever happens later, so a
// state that is out of date can cause a needless conflict, or bring back what was removed, but never loses an edit.
//
// The agreements on one folder's entries. They stay packed as they are stored, and are unpacked only while the folder
// is being worked on, so a large tree takes little memory and an unchanged one is never packed again.
import type { Both, Side } from '../types';
import { readStamp, STAMP_BYTES, writeStamp, type Stamp } from './stamp';

const RECORD_BYTES = 1 + 2 * STAMP_BYTES;

export interface Agreement extends Both<Stamp> {
  /** It was written so shortly before that another write might not show in its times. */
  isUnsure: boolean;
  /** Of a folder: the agreements on its entries. */
  folder: AgreedFolder | undefined;
}

export interface StoredFolder {
  /** Joined by slashes. Where the second side spells one differently, that follows after a NUL. */
  names: string;
  /** In base64, one for each name: a byte that marks it as unsure, and the stamps of the first and second side. */
  records: string;
  /** One for each entry that is a folder. */
  folders: StoredFolder[];
}

/** What all folders of one state share. */
export interface Binding {
  /** Which sides are stored first and second. A pair has one state, in whichever order it is given. */
  order: readonly [Side, Side];
  isChanged: boolean;
}

const recordCountOf = ({ records }: StoredFolder): number => Buffer.byteLength(records, 'base64') / RECORD_BYTES;

const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

const fileCountOf = (stored: StoredFolder): number =>
  stored.folders.reduce((sum, folder) => sum + fileCountOf(folder), recordCountOf(stored) - stored.folders.length);

export const emptyFolder = (): StoredFolder => ({ names: '', records: '', folders: [] });

export function isStoredFolder(value: unknown): value is StoredFolder {
  const { names, records, folders } = Object(value) as Record<string, unknown>;
  if (typeof names !== 'string' || typeof records !== 'string' || !Array.isArray(folders)) return false;
  let nameCount = names === '' ? 0 : 1;
  for (let at = names.indexOf('/'); at >= 0; at = names.indexOf('/', at + 1)) nameCount++;
  return nameCount === recordCountOf(value as StoredFolder) && folders.every(isStoredFolder);
}

export class AgreedFolder {
  readonly #binding: Binding;
  readonly #stored: StoredFolder;

  constructor(binding: Binding, stored = emptyFolder()) {
    this.#binding = binding;
    this.#stored = stored;
  }

  get isEmpty(): boolean {
    return this.#stored.names === '';
  }

  /** Of files and links, at any depth. */
  get fileCount(): number {
    return fileCountOf(this.#stored);
  }

  /** It becomes part of the state once an agreement that names it is written. */
  newSubfolder(): AgreedFolder {
    return new AgreedFolder(this.#binding);
  }

  read(): Agreements {
    const { names, records, folders } = this.#stored;
    const view = viewOf(Buffer.from(records, 'base64'));
    const isLeftFirst = this.#binding.order[0] === 'left';
    const agreements = new Agreements();
    let [at, folderCount] = [0, 0];
    for (const spellings of names === '' ? [] : names.split('/')) {
      if (at + RECORD_BYTES > view.byteLength) break;
      const cut = spellings.indexOf('\0');
      const first = readStamp(view, at + 1, cut < 0 ? spellings : spellings.slice(0, cut));
      const second = readStamp(view, at + 1 + STAMP_BYTES, cut < 0 ? spellings : spellings.slice(cut + 1));
      agreements.set({
        left: isLeftFirst ? first : second,
        right: isLeftFirst ? second : first,
        isUnsure: view.getUint8(at) === 1,
        folder: first.type === 'directory' ? new AgreedFolder(this.#binding, folders[folderCount++]) : undefined,
      });
      at += RECORD_BYTES;
    }
    return agreements;
  }

  write(agreements: Iterable<Agreement>): void {
    const all = [...agreements];
    const [firstSide, secondSide] = this.#binding.order;
    const bytes = Buffer.alloc(all.length * RECORD_BYTES);
    const view = viewOf(bytes);
    const names = all.map(({ [firstSide]: first, [secondSide]: second, isUnsure }, index) => {
      const at = index * RECORD_BYTES;
      view.setUint8(at, Number(isUnsure));
      writeStamp(view, at + 1, first);
      writeStamp(view, at + 1 + STAMP_BYTES, second);
      return first.name === second.name ? first.name : `${first.name}\0${second.name}`;
    });
    const folders = all
      .filter((agreement) => agreement[firstSide].type === 'directory')
      .map(({ folder }) => (folder ? folder.#stored : emptyFolder()));
    Object.assign(this.#stored, { names: names.join('/'), records: bytes.toString('base64'), folders });
    this.#binding.isChanged = true;
  }
}

/** One folder's agreements, found by either side's spelling. */
export class Agreements implements Iterable<Agreement> {
  readonly #byLeftName = new Map<string, Agreement>();
  /** Only of those that the two sides spell differently. */
  readonly #leftNames = new Map<string, string>();

  get size(): number {
    return this.#byLeftName.size;
  }

  find(side: Side, name: string): Agreement | undefined {
    const found = this.#byLeftName.get(side === 'left' ? name : (this.#leftNames.get(name) ?? name));
    return found?.[side].name === name ? found : undefined;
  }

  /** Finds and removes the one for an entry. A side that lacks the entry has no name. */
  take(leftName: string | undefined, rightName: string | undefined): Agreement | undefined {
    const byLeft = leftName === undefined ? undefined : this.find('left', leftName);
    const found = byLeft ?? (rightName === undefined ? undefined : this.find('right', rightName));
    if (found) this.#byLeftName.delete(found.left.name);
    return found;
  }

  set(agreement: Agreement): void {
    const { left, right } = agreement;
    this.#byLeftName.set(left.name, agreement);
    if (left.name !== right.name) this.#leftNames.set(right.name, left.name);
  }

  [Symbol.iterator](): Iterator<Agreement> {
    return this.#byLeftName.values();
  }
}
