// Reading a directory a piece at a time, so that its size does not matter.
import { isUtf8 } from 'node:buffer';
import { constants, opendirSync, type Dir, type Dirent } from 'node:fs';
import { STATUS } from '../../shfl/status';
import type { ObjectInfo } from '../../shfl/structures';
import { refuse } from '../refusal';

/** Latin-1 keeps every byte of a name, valid or not. */
const openStream = (path: string): Dir => opendirSync(path, { encoding: 'latin1', bufferSize: 256 });

const NOT_ASCII = /[\x80-\xff]/;
const ENCODED_SURROGATE = /\xed[\xa0-\xbf][\x80-\xbf]/;
const ENCODED_NONCHARACTER = /\xef\xbf[\xbe\xbf]/;

/** Undefined for a name that is left out silently. */
function decodeName(latin1: string): string | undefined {
  if (!NOT_ASCII.test(latin1)) return latin1;
  if (ENCODED_SURROGATE.test(latin1)) refuse(STATUS.CODE_POINT_SURROGATE);
  if (ENCODED_NONCHARACTER.test(latin1)) refuse(STATUS.CODE_POINT_ENDIAN_INDICATOR);
  const bytes = Buffer.from(latin1, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : undefined;
}

function typeOf(entry: Dirent): number {
  if (entry.isFile()) return constants.S_IFREG;
  if (entry.isDirectory()) return constants.S_IFDIR;
  if (entry.isSymbolicLink()) return constants.S_IFLNK;
  if (entry.isFIFO()) return constants.S_IFIFO;
  if (entry.isSocket()) return constants.S_IFSOCK;
  return entry.isBlockDevice() ? constants.S_IFBLK : constants.S_IFCHR;
}

export class NameStream {
  #stream: Dir;
  /** Node leaves these out. */
  #dots = ['.', '..'];
  readonly #matches: (name: string) => boolean;

  constructor(
    readonly directory: string,
    matches: (name: string) => boolean = () => true,
  ) {
    this.#matches = matches;
    this.#stream = openStream(directory);
  }

  next(): { name: string; type: number } | undefined {
    for (let name; (name = this.#dots.shift());) if (this.#matches(name)) return { name, type: constants.S_IFDIR };
    for (let entry; (entry = this.#stream.readSync());) {
      const name = decodeName(entry.name);
      if (name !== undefined && this.#matches(name)) return { name, type: typeOf(entry) };
    }
    return undefined;
  }

  rewind(): void {
    const fresh = openStream(this.directory);
    this.close();
    this.#stream = fresh;
    this.#dots = ['.', '..'];
  }

  close(): void {
    this.#stream.closeSync();
  }
}

export interface ListedEntry {
  name: string;
  info: Partial<ObjectInfo>;
  examined: boolean;
}

/** Where a directory handle has got to. */
export class Listing {
  readonly whole: NameStream;
  /** Made by the first filter, and kept whatever later ones say. */
  filtered: NameStream | undefined;
  /** The entry that did not fit last time. It outlives a restart, and so comes twice. */
  heldOver: ListedEntry | undefined;

  constructor(directory: string) {
    this.whole = new NameStream(directory);
  }

  close(): void {
    this.whole.close();
    this.filtered?.close();
  }
}
