// The 8.3 names by which entries also answer. An entry keeps its own for as long as it keeps its name.
import { readdirSync, statSync } from 'node:fs';
import { attempt } from '../../refusal';
import { identityKey } from '../sharing';
import { nameOf } from './long-names';
import { upperCase } from './names';

const FITS = /^[\w!#$%&'()@^`{}~-]{1,8}(?:\.[\w!#$%&'()@^`{}~-]{1,3})?$/;
const MAX_FOLDERS = 1024;

const squeezed = (text: string): string =>
  text
    .replace(/[. ]/g, '')
    .replace(/[^\w!#$%&'()@^`{}~-]/g, '_')
    .toUpperCase();

function stemAndExtension(name: string): { stem: string; extension: string } {
  const bare = name.replace(/^\.+/, '');
  const dotAt = bare.includes('.') ? bare.lastIndexOf('.') : bare.length;
  const extension = squeezed(bare.slice(dotAt)).slice(0, 3);
  return { stem: squeezed(bare.slice(0, dotAt)).slice(0, 6), extension: extension && `.${extension}` };
}

export class ShortNames {
  readonly #byFolder = new Map<string, Map<string, string>>();

  /** By local name, for those of a folder's entries that need one. NTFS turns to a hash after ~4; this counts on. */
  of(folder: string, localNames: string[]): Map<string, string> {
    const key = identityKey(statSync(folder, { bigint: true }));
    const former = this.#byFolder.get(key);
    const shortNames = new Map<string, string>();
    const taken = new Set(localNames.filter((name) => name.includes('~')).map(upperCase));
    const newcomers = [];
    for (const localName of localNames) {
      const kept = former?.get(localName);
      if (kept !== undefined && !taken.has(kept)) shortNames.set(localName, kept);
      else if (!FITS.test(localName)) newcomers.push(localName);
    }
    for (const kept of shortNames.values()) taken.add(kept);

    const lastNumbers = new Map<string, number>();
    for (const localName of newcomers.sort()) {
      const { stem, extension } = stemAndExtension(nameOf(folder, localName));
      let number = lastNumbers.get(stem + extension) ?? 0;
      let shortName;
      do shortName = `${stem.slice(0, 7 - String(++number).length)}~${number}${extension}`;
      while (taken.has(shortName));
      lastNumbers.set(stem + extension, number);
      taken.add(shortName);
      shortNames.set(localName, shortName);
    }
    this.#remember(key, shortNames);
    return shortNames;
  }

  /** The local name of the entry that has this short name. */
  find(folder: string, name: string): string | undefined {
    if (!/~\d/.test(name) || !FITS.test(name)) return undefined;
    const wanted = name.toUpperCase();
    for (const [localName, shortName] of attempt(() => this.of(folder, readdirSync(folder))) ?? [])
      if (shortName === wanted) return localName;
    return undefined;
  }

  #remember(key: string, shortNames: Map<string, string>): void {
    this.#byFolder.delete(key);
    if (shortNames.size > 0) this.#byFolder.set(key, shortNames);
    const [oldest] = this.#byFolder.keys();
    if (oldest !== undefined && this.#byFolder.size > MAX_FOLDERS) this.#byFolder.delete(oldest);
  }
}
