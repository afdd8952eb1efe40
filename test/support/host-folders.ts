import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { localNameFor, nameOf, recordName } from '../../electron/host/systems/windows/long-names';

/**
 * By path: a file's content, null for a folder, or a link. Parents are implied.
 * A name of more than 255 bytes is stored as the Windows host stores it.
 */
export type Tree = Record<string, string | Uint8Array | null | { link: string }>;

/** Where a path of a tree is on the local disk. */
export const localPathOf = (directory: string, path: string): string =>
  join(directory, path.split('/').map(localNameFor).join('/'));

export function writeTree(directory: string, tree: Tree): void {
  for (const [name, content] of Object.entries(tree)) {
    const names = name.split('/');
    const paths = names.map((_, index) => localPathOf(directory, names.slice(0, index + 1).join('/')));
    const path = paths.at(-1)!;
    fs.mkdirSync(content === null ? path : dirname(path), { recursive: true });
    if (typeof content === 'string' || content instanceof Uint8Array) fs.writeFileSync(path, content);
    else if (content) fs.symlinkSync(content.link, path);
    paths.forEach((each, index) => recordName(each, names[index]!));
  }
}

/** Files come as text, and only empty folders are named. Use `latin1` or `hex` to compare binary files. */
export function readTree(directory: string, encoding: BufferEncoding = 'utf8'): Tree {
  const tree: Tree = {};
  (function walk(prefix: string, folder: string) {
    const entries = fs.readdirSync(folder, { withFileTypes: true });
    if (prefix && entries.length === 0) tree[prefix] = null;
    for (const entry of entries) {
      const name = join(prefix, nameOf(folder, entry.name));
      const path = join(folder, entry.name);
      if (entry.isDirectory()) walk(name, path);
      else if (entry.isSymbolicLink()) tree[name] = { link: fs.readlinkSync(path) };
      else tree[name] = entry.isFile() ? fs.readFileSync(path, encoding) : '(special)';
    }
  })('', directory);
  return tree;
}

/** Also removes folders that shut their owner out, and names that are not UTF-8. */
export function removeTree(path: string | Buffer): void {
  const stats = fs.lstatSync(path, { throwIfNoEntry: false });
  if (!stats) return;
  if (!stats.isDirectory()) return fs.unlinkSync(path);
  fs.chmodSync(path, 0o700);
  for (const name of fs.readdirSync(path, 'buffer'))
    removeTree(Buffer.concat([Buffer.from(path), Buffer.from('/'), name]));
  fs.rmdirSync(path);
}
