import fs from 'node:fs';
import { MiB } from '../../../electron/base/units';
import { describeData, encodeBuffer } from './buffers';
import { integer, type TreeEntry } from './transcript';

type Named = Pick<TreeEntry, 'path' | 'pathHex'>;

const LARGEST_COMPARED_BYTES = 8 * MiB;

const nameBytes = ({ path, pathHex }: Named) =>
  pathHex ? Buffer.from(pathHex, 'hex') : Buffer.from(path === '.' ? '' : path!);
const below = (directory: string, name: Buffer) => Buffer.concat([Buffer.from(`${directory}/`), name]);

/** Parents come before their children. */
export const inTreeOrder = <T extends Named>(tree: T[]): T[] =>
  [...tree].sort((a, b) => Buffer.compare(nameBytes(a), nameBytes(b)));

export function buildTree(directory: string, tree: TreeEntry[], owner: number | undefined): void {
  for (const entry of inTreeOrder(tree)) {
    const path = below(directory, nameBytes(entry));
    if (entry.type === 'dir') fs.mkdirSync(path);
    else if (entry.type === 'file') fs.writeFileSync(path, encodeBuffer(entry));
    else fs.symlinkSync(entry.target!, path);
    if (owner !== undefined) fs.lchownSync(path, owner, owner);
  }
  for (const entry of inTreeOrder(tree).reverse()) {
    const path = below(directory, nameBytes(entry));
    const seconds = Number(integer(entry.mtime!) / 1000n) / 1e6;
    fs.lutimesSync(path, seconds, seconds);
    if (entry.mode !== undefined) fs.chmodSync(path, Number(integer(entry.mode)));
  }
}

export function describeTree(directory: string): Named[] {
  function describe(name: Buffer): Named[] {
    const path = below(directory, name);
    const stats = fs.lstatSync(path, { bigint: true });
    const mode = Number(stats.mode & 0o7777n);
    const entry = { path: name.toString() || '.', pathHex: name.toString('hex'), mtime: stats.mtimeNs, mode };
    if (stats.isSymbolicLink()) return [Object.assign(entry, { type: 'symlink', target: fs.readlinkSync(path) })];
    // Some entries shut out even their owner.
    fs.chmodSync(path, mode | 0o500);
    try {
      if (!stats.isDirectory()) {
        const content =
          stats.size > LARGEST_COMPARED_BYTES ? { size: stats.size } : describeData(fs.readFileSync(path));
        return [Object.assign(entry, { type: 'file' }, content)];
      }
      const prefix = name.length > 0 ? Buffer.concat([name, Buffer.from('/')]) : name;
      const children = fs.readdirSync(path, 'buffer').flatMap((child) => describe(Buffer.concat([prefix, child])));
      return [Object.assign(entry, { type: 'dir' }), ...children];
    } finally {
      fs.chmodSync(path, mode);
    }
  }
  return fs.existsSync(directory) ? inTreeOrder(describe(Buffer.alloc(0))) : [];
}
