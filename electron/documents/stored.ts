// What drafts and working copies have in common.
import { readdir } from 'node:fs/promises';
import * as z from 'zod/mini';
import { toFsError } from '../base/errors';

export const storedLocationSchema = z.object({
  share: z.nullable(z.string()),
  path: z.string().check(z.startsWith('/')),
});

/** The names in a folder of our own, which need not exist yet. */
export async function namesIn(folder: string): Promise<string[]> {
  try {
    return await readdir(folder);
  } catch (thrown) {
    const error = toFsError(thrown, { operation: 'list', path: folder });
    if (error.code === 'ENOENT') return [];
    throw error;
  }
}
