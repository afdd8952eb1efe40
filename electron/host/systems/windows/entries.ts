// A listing as NTFS gives it: in the order of the names in upper case, and with links never followed.
import { isUtf8 } from 'node:buffer';
import { readdirSync } from 'node:fs';
import { STATUS } from '../../../shfl/status';
import { attempt, refuse } from '../../refusal';
import type { EntryStream, ListedEntry } from '../../state/listing';
import type { ListedCopies } from './listed-copies';
import { nameOf } from './long-names';
import { upperCase } from './names';
import { describeEntry, type Volume } from './volume';

interface Row {
  name: string;
  localName: string;
  shortName?: string | undefined;
}

const ENCODED_SURROGATE = /(\xed[\xa0-\xbf][\x80-\xbf])/;

/** On the local disk, half a surrogate pair is the three bytes that UTF-8 would give it. Other bad bytes hide a name. */
function decodeName(latin1: string): string | undefined {
  if (!/[\x80-\xff]/.test(latin1)) return latin1;
  let name = '';
  for (const part of latin1.split(ENCODED_SURROGATE)) {
    const bytes = Buffer.from(part, 'latin1');
    if (isUtf8(bytes)) name += bytes.toString();
    else if (!ENCODED_SURROGATE.test(part)) return undefined;
    else name += String.fromCharCode(0xd000 | ((bytes.readUInt8(1) & 0x3f) << 6) | (bytes.readUInt8(2) & 0x3f));
  }
  return name;
}

export class WindowsEntries implements EntryStream {
  readonly #volume: Volume;
  readonly #copies: ListedCopies;
  readonly #folder: string;
  readonly #matches: (name: string) => boolean;
  /** What is still to come, last first. It is read by the first call, since many handles never list. */
  #rows: Row[] | undefined;

  constructor(volume: Volume, copies: ListedCopies, folder: string, matches: (name: string) => boolean = () => true) {
    this.#volume = volume;
    this.#copies = copies;
    this.#folder = folder;
    this.#matches = matches;
  }

  next(): ListedEntry | undefined {
    const rows = (this.#rows ??= this.#read().reverse());
    for (let row; (row = rows.at(-1));) {
      const { name, localName, shortName } = row;
      // VirtualBox moves on only once it has converted the name, so it never gets past these.
      if (/\p{Surrogate}/u.test(name)) refuse(STATUS.INVALID_UTF16_ENCODING);
      if (/[\ufffe\uffff]/.test(name)) refuse(STATUS.CODE_POINT_ENDIAN_INDICATOR);
      rows.pop();
      const entry = attempt(() => this.#volume.entryAt(`${this.#folder}/${localName}`));
      if (!entry) continue;
      const info = describeEntry({ ...entry, stats: this.#copies.asListed(entry.stats) });
      return { name, shortName, info, examined: true };
    }
    return undefined;
  }

  rewind(): void {
    this.#rows = undefined;
  }

  close(): void {
    this.#rows = [];
  }

  #read(): Row[] {
    const localNames = readdirSync(this.#folder, 'latin1').flatMap((latin1) => decodeName(latin1) ?? []);
    const shortNames = this.#volume.shortNames.of(this.#folder, localNames);
    const rows = localNames.map((localName) => {
      const name = nameOf(this.#folder, localName);
      return { name, localName, shortName: shortNames.get(localName), key: upperCase(name) };
    });
    rows.sort((a, b) => (a.key < b.key ? -1 : 1));
    const dots: Row[] = ['.', '..'].map((name) => ({ name, localName: name }));
    // By FindFirstFileW, a filter is tried on the short name too.
    return dots
      .concat(rows)
      .filter(({ name, shortName }) => this.#matches(name) || (shortName && this.#matches(shortName)));
  }
}
