// What the disks hold at one moment. Every path is from the root of the world, such as `share/from/tree/a`.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { basename } from 'node:path';

export interface Entry {
  type: 'file' | 'folder' | 'link';
  /** A file's text or, if that is long, its digest; `-> TEXT` for a link; empty for a folder. */
  content: string;
  /** Undefined where the disk keeps none. */
  mode: number | undefined;
  mtimeMs: number;
  inode: number;
}

/** A folder comes before its entries. */
export type Snapshot = Map<string, Entry>;

const MAX_TEXT_BYTES = 400;

export const isAtOrBelow = (top: string, path: string) => path === top || path.startsWith(`${top}/`);
export const hasTemporaryName = (path: string) => basename(path).startsWith('.gw-');
export const isInTemporary = (path: string) => path.includes('/.gw-');
export const isTrashInfo = (path: string) => path.endsWith('.trashinfo');

export const contentOf = (bytes: Buffer) =>
  bytes.length <= MAX_TEXT_BYTES
    ? bytes.toString('latin1')
    : `${bytes.length} bytes, ${createHash('sha1').update(bytes).digest('hex').slice(0, 12)}`;

export function takeSnapshot(root: string, tops: readonly string[]): Snapshot {
  const snapshot: Snapshot = new Map();
  const visit = (path: string) => {
    const real = `${root}/${path}`;
    const stats = fs.lstatSync(real);
    const [type, content] = stats.isDirectory()
      ? (['folder', ''] as const)
      : stats.isFile()
        ? (['file', contentOf(fs.readFileSync(real))] as const)
        : (['link', `-> ${fs.readlinkSync(real).replace(root, '$ROOT')}`] as const);
    const mode = type === 'link' ? undefined : stats.mode & 0o7777;
    snapshot.set(path, { type, content, mode, mtimeMs: stats.mtimeMs, inode: stats.ino });
    if (type === 'folder') for (const name of fs.readdirSync(real).sort()) visit(`${path}/${name}`);
  };
  tops.forEach(visit);
  return snapshot;
}

export const subtree = (snapshot: Snapshot, top: string) => [...snapshot].filter(([path]) => isAtOrBelow(top, path));

export const describeEntry = (entry: Entry | undefined) =>
  entry ? `${entry.type} ${entry.mode?.toString(8) ?? ''} ${JSON.stringify(entry.content)}` : 'nothing';

/** The paths whose type, content or mode differ. */
export function differences(a: Snapshot, b: Snapshot): string[] {
  return [...new Set([...a.keys(), ...b.keys()])].filter((path) => {
    const [one, other] = [a.get(path), b.get(path)];
    if (!one || !other) return true;
    const modesDiffer = one.mode !== undefined && other.mode !== undefined && one.mode !== other.mode;
    return modesDiffer || one.type !== other.type || one.content !== other.content;
  });
}
