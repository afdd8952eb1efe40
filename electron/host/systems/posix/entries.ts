// Reading a directory a piece at a time, so that its size does not matter.
import { isUtf8 } from 'node:buffer';
import { constants, opendirSync, type Dir, type Dirent } from 'node:fs';
import { STATUS } from '../../../shfl/status';
import { attempt, refuse } from '../../refusal';
import type { Client } from '../../state/client';
import type { EntryStream, ListedEntry } from '../../state/listing';
import { describe, describeType, statFor } from './describe';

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

export class PosixEntries implements EntryStream {
  readonly #directory: string;
  #stream: Dir;
  /** Node leaves these out. */
  #dots = ['.', '..'];
  readonly #matches: (name: string) => boolean;

  constructor(directory: string, matches: (name: string) => boolean = () => true) {
    this.#directory = directory;
    this.#matches = matches;
    this.#stream = openStream(directory);
  }

  next(client: Client): ListedEntry | undefined {
    const next = this.#nextName();
    if (!next) return undefined;
    const { name, type } = next;
    const stats = attempt(() => statFor(client, `${this.#directory}/${name}`));
    return { name, info: stats ? describe(stats, name) : describeType(type, name), examined: !!stats };
  }

  #nextName(): { name: string; type: number } | undefined {
    for (let name; (name = this.#dots.shift());) if (this.#matches(name)) return { name, type: constants.S_IFDIR };
    for (let entry; (entry = this.#stream.readSync());) {
      const name = decodeName(entry.name);
      if (name !== undefined && this.#matches(name)) return { name, type: typeOf(entry) };
    }
    return undefined;
  }

  rewind(): void {
    const fresh = openStream(this.#directory);
    this.close();
    this.#stream = fresh;
    this.#dots = ['.', '..'];
  }

  close(): void {
    this.#stream.closeSync();
  }
}
