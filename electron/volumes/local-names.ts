// The names in a folder of the guest, before any is examined.
import { isUtf8 } from 'node:buffer';
import fs from 'node:fs/promises';
import { FsError } from '../base/errors';
import { joinPath } from './location';

const NAMES_AT_ONCE = 1024;
/** Less than an entry usually adds to the size of its folder. Where it adds none, nothing is counted ahead. */
const MIN_ENTRY_BYTES = 8;

/** Takes a name whose every character stands for one byte. */
export function decodeName(folder: string, raw: string): string {
  if (!/[\x80-\xff]/.test(raw)) return raw;
  const bytes = Buffer.from(raw, 'latin1');
  if (isUtf8(bytes)) return bytes.toString();
  const shown = raw.replace(/[\x80-\xff]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16)}`);
  throw new FsError('EILSEQ', { operation: 'use', path: joinPath(folder, shown) });
}

/** A folder never shrinks on some file systems, so its size can only rule out. */
export async function countsPast(folder: string, entryCount: number): Promise<boolean> {
  if ((await fs.stat(folder)).size < entryCount * MIN_ENTRY_BYTES) return false;
  const names = await fs.opendir(folder, { bufferSize: NAMES_AT_ONCE });
  try {
    let count = 0;
    while (count <= entryCount && (await names.read())) count++;
    return count > entryCount;
  } finally {
    await names.close();
  }
}
