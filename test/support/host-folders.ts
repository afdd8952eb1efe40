import fs from 'node:fs';
import { dirname, join } from 'node:path';

/** By path: a file's content, null for a folder, or a link. Parents are implied. */
export type Tree = Record<string, string | Uint8Array | null | { link: string }>;

export function writeTree(directory: string, tree: Tree): void {
  for (const [name, content] of Object.entries(tree)) {
    const path = join(directory, name);
    fs.mkdirSync(content === null ? path : dirname(path), { recursive: true });
    if (typeof content === 'string' || content instanceof Uint8Array) fs.writeFileSync(path, content);
    else if (content) fs.symlinkSync(content.link, path);
  }
}

/** Files come as text, and only empty folders are named. Use `latin1` or `hex` to compare binary files. */
export function readTree(directory: string, encoding: BufferEncoding = 'utf8'): Tree {
  const tree: Tree = {};
  (function walk(prefix: string) {
    const entries = fs.readdirSync(join(directory, prefix), { withFileTypes: true });
    if (prefix && entries.length === 0) tree[prefix] = null;
    for (const entry of entries) {
      const name = join(prefix, entry.name);
      const path = join(directory, name);
      if (entry.isDirectory()) walk(name);
      else if (entry.isSymbolicLink()) tree[name] = { link: fs.readlinkSync(path) };
      else tree[name] = entry.isFile() ? fs.readFileSync(path, encoding) : '(special)';
    }
  })('');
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
