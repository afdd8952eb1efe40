import { mkdir, open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { toFsError } from './errors';
import { tryLock } from './file-lock';

/** Takes a lock file until the function that it gives is called, or the process ends. Undefined if another has it. */
export async function claim(path: string): Promise<(() => Promise<void>) | undefined> {
  try {
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    const file = await open(path, 'a', 0o600);
    let isTaken = false;
    try {
      isTaken = tryLock(file.fd, path);
    } finally {
      if (!isTaken) await file.close();
    }
    return isTaken ? () => file.close() : undefined;
  } catch (error) {
    throw toFsError(error, { operation: 'lock', path });
  }
}
