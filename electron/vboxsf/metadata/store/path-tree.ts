// The store in memory: a tree of names. Every process builds the same one from the log, so nothing here may depend on
// the host, the options or the time.
//
// Invariant: every node but the root has a record, a special file or children.
import { nameKey } from '../../../base/identity';
import { nextTick } from '../../tree/inode';
import type { Edit, Move, Record, Special } from './format';
import type { Replica } from './shared-log';

export class Node {
  record: Record | undefined;
  /** Hidden for as long as the host has an entry of that name. */
  special: Special | undefined;
  /** When this process learnt of its last edit, and of its arrival at this place. */
  editedTick = 0;
  placedTick = nextTick();
  /** By `any-host` key. */
  #children: Map<string, Node[]> | undefined;

  constructor(
    public parent: Node | undefined,
    public name: string,
  ) {}

  get path(): string {
    return this.parent ? `${this.parent.path}/${this.name}` : '';
  }

  get children(): Node[] {
    return this.#children ? [...this.#children.values()].flat() : [];
  }

  get hasChildren(): boolean {
    return Boolean(this.#children?.size);
  }

  /** The children that some host might take for this name, itself included. */
  kinOf(name: string): Node[] {
    return this.#children?.get(nameKey(name, 'any-host')) ?? [];
  }

  child(name: string): Node | undefined {
    return this.kinOf(name).find((kin) => kin.name === name);
  }

  adopt(child: Node): Node {
    child.parent = this;
    (this.#children ??= new Map()).set(nameKey(child.name, 'any-host'), [...this.kinOf(child.name), child]);
    return child;
  }

  disown(child: Node): void {
    const [key, others] = [nameKey(child.name, 'any-host'), this.kinOf(child.name).filter((kin) => kin !== child)];
    if (others.length > 0) this.#children?.set(key, others);
    else this.#children?.delete(key);
  }
}

export const namesIn = (path: string): string[] => path.split('/').slice(1);

const isAtOrBelow = (path: string, top: string): boolean => path === top || path.startsWith(`${top}/`);

const countOf = (node: Node): number => node.children.reduce((sum, child) => sum + countOf(child), 1);

export class PathTree implements Replica<Edit> {
  root = new Node(undefined, '');
  /** Of the nodes below the root. */
  size = 0;
  readonly moves = new Map<string, Move>();

  reset(): void {
    this.root = new Node(undefined, '');
    this.size = 0;
    this.moves.clear();
  }

  find(path: string): Node | undefined {
    return namesIn(path).reduce<Node | undefined>((node, name) => node?.child(name), this.root);
  }

  /** Whether an answer that was asked for at `tick` is newer than all that is stored of the node. */
  isOlderThan(node: Node, tick: number): boolean {
    const { path } = node;
    if (this.find(path) !== node || node.editedTick > tick) return false;
    for (let above: Node | undefined = node; above; above = above.parent) if (above.placedTick > tick) return false;
    return ![...this.moves.values()].some(({ from, to }) => isAtOrBelow(path, from) || isAtOrBelow(path, to));
  }

  apply(edit: Edit): void {
    if (edit.do === 'begin-move') return this.#beginMove(edit.move);
    if (edit.do === 'end-move') return this.#endMove(edit.token, edit.hasMoved);
    if ('ifId' in edit && edit.ifId !== undefined && this.find(edit.path)?.record?.id !== edit.ifId) return;
    const node = this.#reach(edit.path);
    switch (edit.do) {
      case 'set':
        node.record = edit.record;
        break;
      case 'amend':
        node.record = node.record?.type === edit.record.type ? { ...node.record, ...edit.record } : edit.record;
        break;
      case 'set-special':
        node.special = edit.special;
        break;
      case 'clear':
      case 'forget':
        for (const child of node.children) this.#remove(child);
        node.record = undefined;
        if (edit.do === 'clear') node.special = undefined;
    }
    node.editedTick = nextTick();
    this.#prune(node);
  }

  *snapshot(isAfterDamage: boolean): Iterable<Edit> {
    for (let nodes = [this.root], node; (node = nodes.pop());) {
      const { path, record, special } = node;
      if (record) yield { do: 'set', path, record: isAfterDamage ? { ...record, isDoubted: true } : record };
      if (special) yield { do: 'set-special', path, special };
      for (const child of node.children) nodes.push(child);
    }
    for (const move of this.moves.values()) yield { do: 'begin-move', move };
  }

  /** An earlier move of the same entry was cut off by a crash, and did not happen. */
  #beginMove(move: Move): void {
    for (const { token, from, id } of this.moves.values())
      if (from === move.from && id === move.id) this.moves.delete(token);
    this.moves.set(move.token, move);
  }

  /** Any process may end a move. Only the first to do so counts. */
  #endMove(token: string, hasMoved: boolean): void {
    const move = this.moves.get(token);
    this.moves.delete(token);
    if (!move) return;
    const { from, to } = move;
    if (!hasMoved) {
      // The names may have been absent for a moment.
      for (const node of [this.find(from), this.find(to)]) if (node) node.placedTick = nextTick();
      return;
    }
    const source = this.find(from);
    const { record, children = [] } = source ?? {};
    for (const child of children) source?.disown(child);
    this.apply({ do: 'clear', path: from });
    this.apply({ do: 'clear', path: to });
    const target = this.#reach(to);
    target.record = record;
    for (const child of children) target.adopt(child);
    this.#prune(target);
    const carried = (path: string) => (path.startsWith(`${from}/`) ? to + path.slice(from.length) : path);
    for (const other of this.moves.values()) [other.from, other.to] = [carried(other.from), carried(other.to)];
  }

  #reach(path: string): Node {
    let node = this.root;
    for (const name of namesIn(path)) {
      const child = node.child(name);
      if (!child) this.size++;
      node = child ?? node.adopt(new Node(node, name));
    }
    return node;
  }

  #prune(node: Node): void {
    if (!node.parent || node.record || node.special || node.hasChildren) return;
    this.#remove(node);
    this.#prune(node.parent);
  }

  #remove(node: Node): void {
    this.size -= countOf(node);
    node.parent?.disown(node);
  }
}
