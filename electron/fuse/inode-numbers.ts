// The numbers that programs see as `st_ino`. They outlast the mount, unlike the engine's, which serve as node ids.
//
//   on the device of the share's root    the host's own number
//   on another device of the host        a hash of the device and the host's number
//   on a host that tells no numbers      a hash of the folder's number and the name, unless a number is kept for it
//
// Hashes lie above the host's own numbers, and all lie below 2^53, so a program that holds them as doubles is safe.
import { createHash } from 'node:crypto';
import type { InodeNumber } from '../base/identity';

const FIRST_HASH = 2n ** 52n;
const MAX_KEPT = 10_000;

/** A name, as its `nameKey`, in the folder with that `st_ino`. */
export interface NumberedPlace {
  folder: number;
  name: string;
}

/** The number of something that was renamed, or that found the number for its name in use. */
export interface KeptNumber extends NumberedPlace {
  number: number;
}

function hashOf(...facts: (string | number | bigint)[]): number {
  const digest = createHash('sha256').update(facts.join('/')).digest();
  return Number(FIRST_HASH + (digest.readBigUInt64LE() % FIRST_HASH));
}

/** The root's device is left out, since the host may number its devices differently after a restart. */
export function numberOfHostId({ device, inode }: InodeNumber, rootDevice: number | undefined): number {
  if (device !== rootDevice) return hashOf('device', device, inode);
  return inode < FIRST_HASH ? Number(inode) : hashOf('inode', inode);
}

const keyOf = ({ folder, name }: NumberedPlace): string => `${folder}/${name}`;

/** The numbers of a host that tells none. */
export class NumbersByName {
  /** Oldest first. */
  readonly #kept = new Map<string, KeptNumber>();
  readonly #keptNumbers = new Set<number>();

  constructor(kept: readonly KeptNumber[] = []) {
    for (const one of kept) this.#keep(one, one.number);
  }

  /** What the next mount needs in order to give the same numbers. */
  get kept(): KeptNumber[] {
    return [...this.#kept.values()];
  }

  numberAt(place: NumberedPlace, isInUse: (number: number) => boolean): number {
    const kept = this.#kept.get(keyOf(place));
    if (kept && !isInUse(kept.number)) return kept.number;
    for (let attempt = 0; ; attempt++) {
      const number = hashOf('name', keyOf(place), attempt);
      if (this.#keptNumbers.has(number) || isInUse(number)) continue;
      if (kept || attempt > 0) this.#keep(place, number);
      return number;
    }
  }

  /** All that lies below a folder keeps its number too, as those derive from the folder's. */
  moved(number: number, from: NumberedPlace, to: NumberedPlace): void {
    if (this.#kept.get(keyOf(from))?.number === number) this.#drop(from);
    this.#keep(to, number);
  }

  #keep({ folder, name }: NumberedPlace, number: number): void {
    this.#drop({ folder, name });
    if (this.#keptNumbers.has(number)) return;
    this.#kept.set(keyOf({ folder, name }), { folder, name, number });
    this.#keptNumbers.add(number);
    const [oldest] = this.#kept.values();
    if (oldest && this.#kept.size > MAX_KEPT) this.#drop(oldest);
  }

  #drop(place: NumberedPlace): void {
    const kept = this.#kept.get(keyOf(place));
    if (kept) this.#keptNumbers.delete(kept.number);
    this.#kept.delete(keyOf(place));
  }
}
