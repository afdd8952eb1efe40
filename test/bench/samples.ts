// The files that the benchmark works on. No two blocks are alike, so a misplaced one shows.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { KiB, MiB } from '../../electron/base/units';

export const SMALL_FILE_BYTES = 4 * KiB;
export const FILES_PER_FOLDER = 100;

const BLOCK_BYTES = 4 * KiB;
const NOISE = randomBytes(4 * MiB);

/** Something that can be written to a path, and recognised at another. */
export interface Sample {
  write(path: string): void;
  /** Throws unless every name and byte is as written. */
  check(path: string): void;
}

/** Valid until the next call. */
function bytesAt(offset: number, lengthBytes: number): Buffer {
  for (let at = 0; at < lengthBytes; at += BLOCK_BYTES) NOISE.writeDoubleLE(offset + at, at);
  return NOISE.subarray(0, lengthBytes);
}

function expectAlike(isAlike: boolean, path: string): void {
  if (!isAlike) throw new Error(`${path} differs from the original.`);
}

export function oneFile(sizeBytes: number): Sample {
  function eachPiece(path: string, flags: string, use: (fd: number, piece: Buffer) => void): void {
    const fd = fs.openSync(path, flags);
    try {
      for (let at = 0; at < sizeBytes; at += NOISE.length) use(fd, bytesAt(at, Math.min(NOISE.length, sizeBytes - at)));
    } finally {
      fs.closeSync(fd);
    }
  }
  const found = Buffer.alloc(NOISE.length);
  return {
    write: (path) => eachPiece(path, 'wx', (fd, piece) => fs.writeFileSync(fd, piece)),
    check(path) {
      expectAlike(fs.statSync(path).size === sizeBytes, path);
      eachPiece(path, 'r', (fd, piece) => expectAlike(piece.equals(found.subarray(0, fs.readSync(fd, found))), path));
    },
  };
}

const numbered = (index: number) => String(index).padStart(3, '0');

/** Folders of a hundred small files. */
export function tree(fileCount: number): Sample {
  const pathOf = (root: string, index: number) =>
    join(root, `dir${numbered(Math.floor(index / FILES_PER_FOLDER))}`, `file${numbered(index % FILES_PER_FOLDER)}.bin`);
  return {
    write(root) {
      for (let index = 0; index < fileCount; index++) {
        if (index % FILES_PER_FOLDER === 0) fs.mkdirSync(dirname(pathOf(root, index)), { recursive: true });
        fs.writeFileSync(pathOf(root, index), bytesAt(index, SMALL_FILE_BYTES));
      }
    },
    check(root) {
      const entryCount = fileCount + Math.ceil(fileCount / FILES_PER_FOLDER);
      expectAlike(fs.readdirSync(root, { recursive: true }).length === entryCount, root);
      for (let index = 0; index < fileCount; index++) {
        const path = pathOf(root, index);
        expectAlike(fs.readFileSync(path).equals(bytesAt(index, SMALL_FILE_BYTES)), path);
      }
    },
  };
}

/** Makes a folder of empty files, and gives their names in order. */
export function writeFlatFolder(path: string, entryCount: number): string[] {
  fs.mkdirSync(path, { recursive: true });
  const names = Array.from({ length: entryCount }, (_, index) => `entry-${index}.txt`);
  for (const name of names) fs.closeSync(fs.openSync(join(path, name), 'wx'));
  return names.sort();
}
