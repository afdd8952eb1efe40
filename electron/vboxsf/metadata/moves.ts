// A rename changes the host and the store, and a crash can fall between the two. So the log gets the intent first. Any
// process that finds an intent without its outcome asks the host what became of it.
import { randomBytes } from 'node:crypto';
import { FsError, ignoring } from '../../base/errors';
import type { ObjectInfo } from '../../shfl/structures';
import type { Superblock } from '../superblock';
import type { Inode } from '../tree/inode';
import type { Place } from '../tree/name-cache';
import type { Records } from './records';
import type { Move } from './store/format';
import type { Store } from './store/store';

/** The last call of a process may reach the host after its death. */
const LAST_CALL_MS = 1000;
/** By then a process with that number is another one. */
const LONGEST_MOVE_MS = 600_000;

const stampOf = ({ size, mtime }: ObjectInfo): string => `${size}@${mtime}`;

function isAbandoned({ pid, sinceMs }: Move): boolean {
  const ageMs = Math.abs(Date.now() - sinceMs);
  if (ageMs < LAST_CALL_MS || ageMs > LONGEST_MOVE_MS) return ageMs > LONGEST_MOVE_MS;
  try {
    return !process.kill(pid, 0);
  } catch {
    return true;
  }
}

export class Moves {
  readonly #sb: Superblock;
  readonly #store: Store;
  readonly #records: Records;
  readonly #own = new Map<string, 'in-flight' | 'unanswered'>();

  constructor(sb: Superblock, store: Store, records: Records) {
    this.#sb = sb;
    this.#store = store;
    this.#records = records;
  }

  /** `rename` calls `onMoved` as soon as the host has answered, before it tells the name cache. */
  async during(
    inode: Inode,
    target: Place,
    replaced: Inode | undefined,
    rename: (onMoved?: () => void) => Promise<void>,
  ): Promise<void> {
    const records = this.#records;
    const [from, to] = [records.pathOf(inode), records.pathOf(target)];
    if (from === to || !(records.nodeAt(inode) ?? records.nodeAt(target))) return rename();
    const token = randomBytes(6).toString('base64url');
    const [id, stamp] = [records.idOf(inode.info), stampOf(inode.info)];
    const old = replaced && { id: records.idOf(replaced.info), stamp: stampOf(replaced.info) };
    const replaces = old?.id === id && old.stamp === stamp ? undefined : old;
    const move = { token, from, to, id, replaces, pid: process.pid, sinceMs: Date.now() };
    this.#store.commit({ do: 'begin-move', move });
    this.#own.set(token, 'in-flight');
    try {
      await rename(() => this.#end(move, true));
    } catch (error) {
      const isRefused = error instanceof FsError && error.status !== undefined;
      if (isRefused) this.#end(move, false);
      else if (this.#own.has(token)) this.#own.set(token, 'unanswered');
      throw error;
    }
  }

  /** Undefined if there is nothing to ask, as is usual. */
  settle(): Promise<unknown> | undefined {
    const { moves } = this.#store.tree;
    if (moves.size === 0) return undefined;
    const open = [...moves.values()].filter(({ token }) => this.#own.get(token) !== 'in-flight');
    // While the host is away a move stays open, and the call that needs the host says so.
    return Promise.allSettled(open.map((move) => this.#judge(move)));
  }

  async #judge(move: Move): Promise<void> {
    const isOver = this.#own.has(move.token) || isAbandoned(move);
    const look = (path: string) => this.#sb.share.lookup(path).catch(ignoring('ENOENT', 'ENOTDIR', 'EINVAL'));
    const [source, target] = await Promise.all([look(move.from), look(move.to)]);
    const records = this.#records;
    const hasLeft = !source || records.idOf(source) !== move.id;
    // The id alone would not do: Windows gives a file the birth time of the one that it replaces.
    const isOld = target && records.idOf(target) === move.replaces?.id && stampOf(target) === move.replaces.stamp;
    const hasMoved = hasLeft && target !== undefined && !isOld;
    if (hasMoved || isOver) this.#end(move, hasMoved);
  }

  #end({ token }: Move, hasMoved: boolean): void {
    this.#own.delete(token);
    if (this.#store.tree.moves.has(token)) this.#store.note([{ do: 'end-move', token, hasMoved }]);
  }
}
