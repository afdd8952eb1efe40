// One file that the kernel knows by several paths, because a junction leads to its folder. Each path has its own node.
//
// `cp` and `install` destroy a file that they copy onto itself, unless both paths show one `st_ino`. So a node takes the
// number of its double, if the kernel knows one. Only the host can tell a double from a mere lookalike: a file of the
// same name, in a folder that was born at the same moment, with a junction on the way to either.
import { ignoring } from '../base/errors';
import { nameKey } from '../base/identity';
import { ignoringRefusal } from '../vboxsf/junctions/evidence';
import type { Mount } from '../vboxsf/mount';
import type { Recollection } from '../vboxsf/types';
import type { Numbering } from './numbering';

type Place = NonNullable<Recollection['place']>;

export class Doubles {
  readonly #mount: Mount;
  readonly #numbering: Numbering;
  /** The files that the kernel knows, by what lookalikes have in common. */
  readonly #alike = new Map<string, Set<number>>();
  readonly #keys = new Map<number, string>();

  constructor(mount: Mount, numbering: Numbering) {
    this.#mount = mount;
    this.#numbering = numbering;
  }

  /** For a node that has its number, until `forget`. */
  note(node: number, { stat, place }: Recollection): void {
    const key = stat.type === 'file' && place ? this.#keyOf(place) : undefined;
    if (key === this.#keys.get(node)) return;
    this.forget(node);
    if (key === undefined) return;
    this.#keys.set(node, key);
    this.#alike.set(key, (this.#alike.get(key) ?? new Set<number>()).add(node));
  }

  forget(node: number): void {
    const key = this.#keys.get(node);
    if (key === undefined) return;
    this.#keys.delete(node);
    const alike = this.#alike.get(key);
    if (alike?.delete(node) && alike.size === 0) this.#alike.delete(key);
  }

  /** By node, with their places. */
  lookalikesOf(place: Place): Map<number, Place> {
    const key = this.#keyOf(place);
    const isBehindJunction = ({ parentIno }: Place) => this.#mount.isBehindJunction(parentIno);
    const found = new Map<number, Place>();
    for (const node of (key !== undefined && this.#alike.get(key)) || []) {
      const other = this.#mount.placeOf(node);
      if (other && other.parentIno !== place.parentIno && [place, other].some(isBehindJunction)) found.set(node, other);
    }
    return found;
  }

  /** Whether the host must be asked before the node gets a number. */
  isInDoubt(node: number, place: Place): boolean {
    return !this.#keys.has(node) && this.lookalikesOf(place).size > 0;
  }

  /** The number that the file at a place must share. Its double goes by place too, since the host may have saved the file anew. */
  async numberFor(place: Place): Promise<number | undefined> {
    const fs = this.#mount.as({ credentials: { uid: 0, gids: [] }, maxAgeMs: 0 });
    const whereOf = ({ parentIno, name }: Place) => ({ ino: parentIno, path: name });
    const tried = new Set<number>();
    // More may become known while the host is being asked.
    for (let next; (next = [...this.lookalikesOf(place)].find(([other]) => !tried.has(other)));) {
      const [other, otherPlace] = next;
      tried.add(other);
      const number = this.#numbering.givenTo(other);
      if (await fs.areOneFile(whereOf(place), whereOf(otherPlace)).catch(ignoring('ESTALE')).catch(ignoringRefusal))
        return number;
    }
    return undefined;
  }

  #keyOf({ parentIno, name }: Place): string | undefined {
    const folder = this.#mount.hostKind === 'windows' ? this.#mount.recall(parentIno) : undefined;
    return folder && `${folder.stat.btimeNs}/${nameKey(name, 'ignore-case')}`;
  }
}
