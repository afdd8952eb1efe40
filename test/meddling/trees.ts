// The awkward trees. Each is small, since a run is repeated for every step of it, so the awkwardness is shared out.
// A name is used once in a tree, which lets the oracle tell which entries a meddler's deed concerns.
import { MiB } from '../../electron/base/units';
import type { TreeSpec } from './world/world';

export interface Tree {
  /** The names in `source` that the job is given. */
  items: string[];
  source: TreeSpec;
  /** What the destination holds already. */
  target: TreeSpec;
}

const OLDER = 20;
const NEWER = 1;

export const TREES = {
  nested: {
    items: ['top'],
    source: {
      top: { folder: 0o750 },
      'top/link': { link: 'sub/locked' },
      'top/sub/locked': { text: 'a read-only file', mode: 0o444 },
      'top/sub/empty': { folder: 0o700 },
      'top/run.sh': { text: 'a script', mode: 0o751 },
    },
    target: {},
  },
  names: {
    items: ['top'],
    source: {
      'top/Twin': { text: 'the upper twin' },
      'top/twin': { text: 'the lower twin' },
      'top/-é %20\u202e.tar.gz': { text: 'a file with two names', mode: 0o600 },
      'top/second': { hardLinkOf: '-é %20\u202e.tar.gz' },
    },
    target: {},
  },
  merge: {
    items: ['top'],
    source: {
      top: { folder: 0o777 },
      'top/stale.txt': { text: 'the later text' },
      'top/sub/edited': { text: 'the earlier text' },
      'top/sub/fresh': { text: 'a file with a free name' },
    },
    target: {
      top: { folder: 0o700 },
      'top/stale.txt': { text: 'an older file in the way', ageDays: OLDER, mode: 0o600 },
      'top/sub': { folder: 0o750 },
      'top/sub/edited': { text: 'a newer file in the way', ageDays: NEWER },
    },
  },
  clash: {
    items: ['file', 'folder', 'link'],
    source: { file: { text: 'a file' }, 'folder/inner': { text: 'in a folder' }, link: { link: 'nowhere' } },
    target: {
      'file/kept': { text: 'in a folder in the way' },
      folder: { text: 'a file in the way of a folder', ageDays: OLDER },
      link: { text: 'a file in the way of a link', ageDays: OLDER },
    },
  },
  /** Enough for a share to get the folder under a temporary name. The link follows by itself. */
  crowded: {
    items: ['top'],
    source: {
      ...Object.fromEntries([...'abcdefghij'].map((letter) => [`top/file-${letter}`, { text: `file ${letter}` }])),
      'top/link': { link: 'file-a' },
      'top/sub': { folder: 0o750 },
      'top/sub/locked': { text: 'a read-only file', mode: 0o444 },
    },
    target: {},
  },
  /** Only the bytes tell the two apart. */
  lookalike: {
    items: ['alike', 'single'],
    source: { alike: { text: 'this one' }, single: { text: 'a file by itself' } },
    target: { alike: { text: 'that one' } },
  },
  /** From 1 MiB a file is written in pieces, and its progress is in the journal. */
  large: {
    items: ['large.bin'],
    source: { 'large.bin': { text: 'new', sizeBytes: MiB + 1 } },
    target: { 'large.bin': { text: 'the file that it replaces', ageDays: OLDER } },
  },
  /** Entries that trade names share a stem, so that a deed to one concerns them all. */
  entangled: {
    items: ['top'],
    source: {
      'top/ring.a': { text: 'first' },
      'top/ring.b': { text: 'other', mode: 0o444 },
      'top/ring.c/inner': { text: 'in a folder that becomes ring.a' },
      'top/chain.a': { link: 'nowhere' },
      'top/chain.b': { text: 'the head of a chain' },
      'top/Spelling': { text: 'only its letter case changes' },
      'top/unchosen': { text: 'not selected' },
    },
    target: {},
  },
  /** More than one piece. */
  huge: { items: ['huge.bin'], source: { 'huge.bin': { text: 'huge', sizeBytes: 4 * MiB + 1 } }, target: {} },
  /** For a sync. syncs.ts tells how `edits` and `rivals` are changed after a first one. */
  edits: {
    items: ['top'],
    source: {
      'top/still': { text: 'nobody touches it' },
      'top/changed': { text: 'before the change' },
      'top/dropped': { text: 'deleted on the left' },
      'top/pointer': { link: 'still' },
      'top/pruned/twig/leaf': { text: 'deleted on the right with its folder', mode: 0o444 },
    },
    target: {},
  },
  heavy: {
    items: ['top'],
    source: { 'top/heavy.bin': { text: 'heavy', sizeBytes: MiB + 1 }, 'top/shelf/light': { text: 'light' } },
    target: {},
  },
  rivals: {
    items: ['top'],
    source: {
      'top/both': { text: 'before either edit' },
      'top/box/saved': { text: 'about to be edited' },
      'top/box/spent': { text: 'goes with its folder' },
      'top/turned': { text: 'a file that becomes a folder' },
    },
    target: {},
  },
} satisfies Record<string, Tree>;

export type TreeName = keyof typeof TREES;

export const placedIn = (folder: string, tree: TreeSpec): TreeSpec => ({
  [folder]: { folder: 0o755 },
  ...Object.fromEntries(Object.entries(tree).map(([path, spec]) => [`${folder}/${path}`, spec])),
});
