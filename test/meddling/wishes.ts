// What the user asks for, worked out on a snapshot from the manual's words alone.
import { basename, dirname } from 'node:path';
import type { ConflictPolicy } from '../../electron/jobs/types';
import { isAtOrBelow, subtree, type Entry, type Snapshot } from './world/snapshot';
import type { World } from './world/world';

export interface Wish {
  /** What the disks should hold afterwards. Undefined where more than one result is right. */
  tree: Snapshot | undefined;
  /** Whether part of it has to be refused. */
  isRefused: boolean;
  /** The trees that the job may change. */
  territory: string[];
  /** The trees that the job may only read. */
  readOnly: string[];
  /** The trees that should be gone afterwards. */
  vacates: string[];
  /** The trees that the user wants destroyed. */
  deletes: string[];
  /** The names at which the user lets a file be replaced, and which file. */
  replaces: Map<string, Consent>;
  /** What the user has typed, and exists nowhere yet. */
  typed: string[];
  /** Whether a link in the named place is meant to be followed, as it is by a save. */
  followsLinks: boolean;
  /** The folder that holds what was named, if it is in the territory. A link to it is followed until the job looks inside. */
  holder?: string;
  /** For a sync: its two folders, and what each should hold afterwards, by the path from there. */
  sync?: { tops: [left: string, right: string]; level: Record<string, string>; isTwoWay: boolean };
}

export type Consent = 'any' | 'into-trash' | 'as-opened' | { olderThanMs: number };

export interface Item {
  source: string;
  target: string;
}

export const wishFor = (parts: Partial<Wish>): Wish => ({
  tree: undefined,
  isRefused: false,
  territory: [],
  readOnly: [],
  vacates: [],
  deletes: [],
  replaces: new Map(),
  typed: [],
  followsLinks: false,
  ...parts,
});

export const without = (snapshot: Snapshot, tops: string[]): Snapshot =>
  new Map([...snapshot].filter(([path]) => !tops.some((top) => isAtOrBelow(top, path))));

const numbered = (path: string, number = 2) => path.replace(/(?<=[^/])((\.tar)?\.\w+)?$/, ` (${number})$1`);

export function wishOfTransfer(
  world: World,
  before: Snapshot,
  kind: 'copy' | 'move',
  items: Item[],
  policy: ConflictPolicy,
): Wish {
  const tree = new Map(before);
  const [sources, targets] = [items.map(({ source }) => source), items.map(({ target }) => target)];
  const wish = wishFor({ tree, territory: targets.flatMap((path) => [path, numbered(path), numbered(path, 3)]) });
  if (policy === 'ask') wish.territory.push('trashed');
  if (kind === 'copy') wish.readOnly = sources;
  else wish.territory.push(...sources);

  const childrenOf = (folder: string) => [...tree.keys()].filter((path) => dirname(path) === folder);

  function modeAt(target: string, source: string, { type, mode }: Entry): number | undefined {
    if (world.isOnWindows(target)) return type === 'file' ? mode! & 0o200 : undefined;
    return world.isOnWindows(source) ? undefined : mode;
  }

  /** Undefined if the entry stays where it is. */
  function destinationOf(entry: Entry, target: string, isNamed: boolean): string | undefined {
    const existing = tree.get(target);
    if (!existing) return target;
    const folders = [entry, existing].filter(({ type }) => type === 'folder').length;
    if (folders === 2 && !(isNamed && kind === 'move' && policy === 'fail')) return target;
    if (policy === 'rename') return numbered(target);
    if (policy === 'skip' || (policy === 'ask' && folders === 1)) return undefined;
    if (policy !== 'fail' && folders === 0)
      return policy !== 'newer' || entry.mtimeMs > existing.mtimeMs ? target : undefined;
    wish.isRefused = true;
    return undefined;
  }

  function transfer(source: string, named: string, isNamed: boolean): void {
    const entry = tree.get(source)!;
    const target = destinationOf(entry, named, isNamed);
    if (target === undefined) return;
    if (policy === 'ask' && entry.type !== 'folder' && tree.has(target))
      tree.set(`trashed/${target}`, tree.get(target)!);
    if (entry.type !== 'folder' || !tree.has(target))
      tree.set(target, { ...entry, mode: modeAt(target, source, entry) });
    for (const child of childrenOf(source)) transfer(child, `${target}/${basename(child)}`, false);
    if (kind === 'move' && childrenOf(source).length === 0) tree.delete(source);
  }

  for (const { source, target } of items) {
    transfer(source, target, true);
    for (const [path, { mtimeMs }] of subtree(before, source)) {
      const consent = ({ overwrite: 'any', ask: 'into-trash', newer: { olderThanMs: mtimeMs } } as const)[
        policy as 'ask'
      ];
      if (consent) wish.replaces.set(target + path.slice(source.length), consent);
    }
  }
  wish.vacates = sources.filter((source) => !tree.has(source));

  // Of two names that the host takes for one, either may get there first.
  const folded = [...tree.keys()].filter(world.ignoresCase).map((path) => path.toLowerCase());
  if (new Set(folded).size < folded.length) return { ...wish, tree: undefined, vacates: [] };
  return wish;
}

/**
 * A snapshot as the window shows it: what is in a trash stands at `trashed/ORIGINAL PATH`, whatever name it is stored
 * under, and the trash's own folders and info files are hidden.
 */
export function asShown(world: World, snapshot: Snapshot): Snapshot {
  const shown: Snapshot = new Map();
  for (const [path, entry] of snapshot) {
    const [, can, name, rest] =
      /^(guest\/home\/Trash|\w+(?:\/to)?\/\.Trash-\d+)(?:\/files\/([^/]+)(.*)|.*)$/s.exec(path) ?? [];
    if (!can) shown.set(path, entry);
    if (!name) continue;
    const stored = /^Path=(.*)$/m.exec(snapshot.get(`${can}/info/${name}.trashinfo`)?.content ?? '')?.[1];
    const original = stored && decodeURIComponent(stored);
    const origin = original ? (world.relative(original) ?? `${dirname(can)}/${original}`) : `(origin unknown)/${name}`;
    shown.set(`trashed/${origin}${rest}`, entry);
  }
  return shown;
}
