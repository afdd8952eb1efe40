// The desktop's database of file types, by freedesktop.org's Shared MIME-info specification. Where that leaves a choice,
// this chooses as GLib does, so that a file has the type that `gio info` gives it.
import { join } from 'node:path';
import { dataFolders, textOrNothing } from '../search-paths';
import { parseGlobs, typesByName, type Glob } from './globs';
import { magicOf, parseMagic, type Magic } from './magic';

export const HEAD_BYTES = 4096;
export const PLAIN_TEXT = 'text/plain';
const UNKNOWN = 'application/octet-stream';
/** Magic of this priority overrules a name that could mean several types. */
const SURE_PRIORITY = 80;
const CONTROL = /[^\P{Cc}\b\t\n\f\r\x80-\x9f]/u;

type Pair = [string, string];

const pairsIn = (files: string[]): Pair[] =>
  Array.from(files.join('\n').matchAll(/^(\S+) (\S+)$/gm), ([, first = '', second = '']) => [first, second]);

export class MediaTypes {
  readonly #globs: Glob[];
  readonly #magic: Magic[];
  readonly #aliases: Map<string, string>;
  readonly #parents: Pair[];

  private constructor([globs = [], magic = [], aliases = [], subclasses = []]: string[][]) {
    this.#globs = parseGlobs(globs);
    this.#magic = parseMagic(magic);
    this.#aliases = new Map(pairsIn(aliases).reverse());
    this.#parents = pairsIn(subclasses);
  }

  static async load(env: NodeJS.ProcessEnv): Promise<MediaTypes> {
    const read = (name: string, encoding?: BufferEncoding): Promise<string[]> =>
      Promise.all(dataFolders(env, 'mime').map((folder) => textOrNothing(join(folder, name), encoding)));
    return new MediaTypes(
      await Promise.all([read('globs2'), read('magic', 'latin1'), read('aliases'), read('subclasses')]),
    );
  }

  /** The type's own name, if this is an alias. */
  canonical(type: string): string {
    return this.#aliases.get(type) ?? type;
  }

  /** The type, and then all that it is declared a kind of, the nearest first. */
  lineage(type: string): string[] {
    const line = new Set([this.canonical(type)]);
    for (const member of line) {
      for (const [child, parent] of this.#parents) if (child === member) line.add(this.canonical(parent));
    }
    return [...line];
  }

  /** `head` is the file's first HEAD_BYTES. */
  typeOf(name: string, head: Buffer): string {
    if (head.length === 0) return PLAIN_TEXT;
    const named = typesByName(this.#globs, name);
    const [likeliest] = named;
    if (likeliest && named.length === 1) return likeliest;
    const { type, priority } = this.#sniff(head.toString('latin1'));
    if (!likeliest) return type;
    if (type === UNKNOWN) return likeliest;
    return priority >= SURE_PRIORITY ? type : (named.find((one) => this.#isKindOf(one, type)) ?? likeliest);
  }

  #sniff(head: string): Pick<Magic, 'type' | 'priority'> {
    const found = magicOf(this.#magic, head) ?? { type: CONTROL.test(head) ? UNKNOWN : PLAIN_TEXT, priority: 0 };
    // A desktop entry starts programs, so it must not pass under another name.
    return found.type === 'application/x-desktop' ? { ...found, type: PLAIN_TEXT } : found;
  }

  #isKindOf(type: string, base: string): boolean {
    return this.lineage(type).some((one) => one === base || (base === PLAIN_TEXT && one.startsWith('text/')));
  }
}
