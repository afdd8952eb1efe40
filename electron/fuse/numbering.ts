// Which number each of the kernel's nodes shows. inode-numbers.ts says where the numbers come from.
//
// Invariants: a node's number does not change while it is open, and no two nodes in use have one number by name,
// unless they are one file: see doubles.ts.
import { isSameNumber, nameKey, type InodeNumber } from '../base/identity';
import type { Mount } from '../vboxsf/mount';
import type { Recollection } from '../vboxsf/types';
import { numberOfHostId, type NumberedPlace, type NumbersByName } from './inode-numbers';

type Sighting = Pick<Recollection, 'place'> & { stat: Pick<Recollection['stat'], 'hostId'> };

export class Numbering {
  readonly #mount: Mount;
  readonly #byName: NumbersByName;
  readonly #isOpen: (node: number) => boolean;
  /** By node. `place` is set where the number goes by name. */
  readonly #given = new Map<number, { number: number; hostId: InodeNumber | undefined; place?: NumberedPlace }>();
  /** The nodes that have each number by name. */
  readonly #holders = new Map<number, number[]>();

  constructor(mount: Mount, byName: NumbersByName, isOpen: (node: number) => boolean) {
    this.#mount = mount;
    this.#byName = byName;
    this.#isOpen = isOpen;
  }

  /** For a node that the kernel remembers until `forget`. If it has no number yet, it takes `shared`. */
  give(node: number, seen: Sighting, shared?: number): number {
    const given = this.#given.get(node);
    const place = this.#placeOf(seen);
    if (given?.place && place && (given.place.folder !== place.folder || given.place.name !== place.name)) {
      this.#byName.moved(given.number, given.place, place);
      given.place = place;
    }
    const { hostId } = seen.stat;
    if (given && (!hostId || (given.hostId && isSameNumber(given.hostId, hostId)) || this.#isOpen(node)))
      return given.number;
    this.forget(node);
    const number = shared ?? this.peek(node, seen);
    this.#given.set(node, { number, hostId, place });
    if (place) this.#holders.set(number, [...(this.#holders.get(number) ?? []), node]);
    return number;
  }

  givenTo(node: number): number | undefined {
    return this.#given.get(node)?.number;
  }

  /** For a name in a listing, which the kernel may not know as a node. */
  peek(node: number, seen: Sighting): number {
    const given = this.#given.get(node);
    if (given) return given.number;
    const { hostId } = seen.stat;
    if (hostId) return numberOfHostId(hostId, this.#mount.rootDevice);
    const place = this.#placeOf(seen);
    return place ? this.#byName.numberAt(place, (number) => this.#isInUse(number)) : node;
  }

  ofFolder(node: number): number {
    const seen = this.#given.has(node) ? undefined : this.#mount.recall(node);
    return this.peek(node, seen ?? { stat: { hostId: undefined }, place: undefined });
  }

  forget(node: number): void {
    const given = this.#given.get(node);
    if (!given) return;
    const others = this.#holders.get(given.number)?.filter((holder) => holder !== node);
    if (others?.length) this.#holders.set(given.number, others);
    else this.#holders.delete(given.number);
    this.#given.delete(node);
  }

  #isInUse(number: number): boolean {
    const holders = this.#holders.get(number) ?? [];
    return holders.some((holder) => this.#isOpen(holder) || this.#mount.placeOf(holder) !== undefined);
  }

  #placeOf({ stat, place }: Sighting): NumberedPlace | undefined {
    if (stat.hostId || !place) return undefined;
    const rule = this.#mount.share.caseSensitive ? 'exact' : 'ignore-case';
    return { folder: this.ofFolder(place.parentIno), name: nameKey(place.name, rule) };
  }
}
