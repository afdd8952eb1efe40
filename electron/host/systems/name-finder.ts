// Finds entries by any spelling, on a local disk that knows only one.
import { lstatSync, readdirSync, readlinkSync, realpathSync, statSync, type BigIntStats } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { attempt } from '../refusal';
import { identityKey } from './sharing';

export interface NameRules {
  /** Names with the same result are one name. */
  fold(name: string): string;
  /** Whether the target of a link may be in another spelling too. */
  inLinkTargets: boolean;
  /** The name that a local entry stands for, and the local name for a new entry. By default they are the same. */
  nameOf?(folder: string, localName: string): string;
  localNameFor?(name: string): string;
  /** The local entry that answers to a name which is not its own. */
  findAlias?(folder: string, name: string): string | undefined;
}

interface FolderIndex {
  localNames: Map<string, string>;
  changedNs: bigint;
  readMs: number;
  /** A change in the same clock tick as the last leaves the folder's time alone, so a recent time proves little. */
  trustedUntilMs: number;
}

/** Smaller folders are read for each search, and so are never out of date. */
const MIN_INDEXED_ENTRIES = 200;
const MAX_INDEXES = 16;
const CLOCK_TICK_MS = 20;
/** Keeps reading a busy folder again to a twentieth of the time. */
const TRUST_PER_READ_TIME = 20;
const MAX_LINK_DEPTH = 40;

const exists = (path: string): boolean => attempt(() => lstatSync(path, { throwIfNoEntry: false })) !== undefined;
const statOf = (path: string): BigIntStats | undefined =>
  attempt(() => statSync(path, { bigint: true, throwIfNoEntry: false }));
const trustEnd = (readMs: number): number => performance.now() + readMs * TRUST_PER_READ_TIME;

export class NameFinder {
  readonly #rules: NameRules;
  readonly #indexes = new Map<string, FolderIndex>();

  constructor(rules: NameRules) {
    this.#rules = rules;
  }

  /** The local path for `path`, each name below `top` as it is stored. What does not exist keeps its spelling. */
  find(top: string, path: string, depth = 0): string {
    if (path === top || path === `${top}/`) return path;
    if (path.endsWith('/')) return `${this.find(top, path.slice(0, -1), depth)}/`;
    if (exists(path)) return path;
    const folder = this.followed(this.find(top, dirname(path), depth), depth);
    const name = basename(path);
    if (folder !== dirname(path) && exists(join(folder, name))) return join(folder, name);
    const stored = this.#localNames(folder)?.get(this.#rules.fold(name)) ?? this.#rules.findAlias?.(folder, name);
    return join(folder, stored ?? this.#localNameFor(name));
  }

  /** The same, but the last name keeps its spelling in any case. */
  findParent(top: string, path: string): string {
    if (resolve(path) === top) return path;
    const folder = this.followed(this.find(top, dirname(path)));
    return join(folder, this.#localNameFor(basename(path)), path.endsWith('/') ? '/' : '');
  }

  /** A path that leads where this one should. It differs only for a link that the local disk cannot follow. */
  followed(path: string, depth = 0): string {
    if (!this.#rules.inLinkTargets || depth === MAX_LINK_DEPTH || statOf(path) || !exists(path)) return path;
    const target = attempt(() => resolve(realpathSync.native(dirname(path)), readlinkSync(path)));
    const found = target && this.followed(this.find('/', target, depth + 1), depth + 1);
    return found && statOf(found) ? found : path;
  }

  /** Runs a step that makes or removes these entries, so that their folders need not be read again. */
  changing<T>(paths: string[], step: () => T): T {
    if (this.#indexes.size === 0) return step();
    const indexed = paths.flatMap((path) => {
      const stats = statOf(dirname(path));
      const index = stats && this.#current(stats);
      return index ? [{ path, index, formerKey: this.#keyOf(dirname(path), basename(path)) }] : [];
    });
    const outcome = step();
    for (const { path, index, formerKey } of indexed)
      if (index.localNames.get(formerKey) === basename(path)) index.localNames.delete(formerKey);
    for (const { path, index } of indexed) {
      if (exists(path)) index.localNames.set(this.#keyOf(dirname(path), basename(path)), basename(path));
      index.changedNs = statOf(dirname(path))?.ctimeNs ?? 0n;
      index.trustedUntilMs = Math.min(index.trustedUntilMs, trustEnd(index.readMs));
    }
    return outcome;
  }

  #localNameFor(name: string): string {
    return this.#rules.localNameFor?.(name) ?? name;
  }

  #keyOf(folder: string, localName: string): string {
    return this.#rules.fold(this.#rules.nameOf?.(folder, localName) ?? localName);
  }

  #current(folder: BigIntStats): FolderIndex | undefined {
    const index = this.#indexes.get(identityKey(folder));
    return index?.changedNs === folder.ctimeNs && performance.now() < index.trustedUntilMs ? index : undefined;
  }

  /** By folded name. */
  #localNames(folder: string): Map<string, string> | undefined {
    const stats = statOf(folder);
    if (!stats?.isDirectory()) return undefined;
    const known = this.#current(stats);
    if (known) return known.localNames;

    const settled = Date.now() - Number(stats.ctimeMs) > CLOCK_TICK_MS;
    const startMs = performance.now();
    const localNames = new Map(attempt(() => readdirSync(folder))?.map((name) => [this.#keyOf(folder, name), name]));
    const readMs = performance.now() - startMs;
    this.#indexes.delete(identityKey(stats));
    if (localNames.size >= MIN_INDEXED_ENTRIES) {
      const trustedUntilMs = settled ? Infinity : trustEnd(readMs);
      this.#indexes.set(identityKey(stats), { localNames, changedNs: stats.ctimeNs, readMs, trustedUntilMs });
      for (const oldest of [...this.#indexes.keys()].slice(0, -MAX_INDEXES)) this.#indexes.delete(oldest);
    }
    return localNames;
  }
}
