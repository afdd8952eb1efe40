// Names on the guest's disk, which are bytes until they are shown to be UTF-8.
import { isUtf8 } from 'node:buffer';
import fs from 'node:fs/promises';
import { FsError, stated } from '../../base/errors';
import { joinPath } from '../location';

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

export function decodePath(bytes: Buffer, askedFor: string): string {
  if (isUtf8(bytes)) return bytes.toString();
  throw new FsError('EILSEQ', { operation: 'find', path: askedFor });
}

export function decodeLinkText(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const reason = stated('The name it points to is not valid UTF-8.', 'Rename that, and make the link again.');
  throw new FsError('EILSEQ', { operation: 'read the link', reason });
}

/** A folder never shrinks on some file systems, so its size can only rule out. */
export async function countsPast(folder: string, sizeBytes: number, entryCount: number): Promise<boolean> {
  if (sizeBytes < entryCount * MIN_ENTRY_BYTES) return false;
  const names = await fs.opendir(folder, { bufferSize: NAMES_AT_ONCE });
  try {
    let count = 0;
    while (count <= entryCount && (await names.read())) count++;
    return count > entryCount;
  } finally {
    await names.close();
  }
}
