import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { toFsError } from '../../base/errors';
import { demoFiles } from './demo-files';
import type { ShareSpec } from '../share-spec';

/** Makes the folder, with sample files, unless it exists. From then on it is the user's: nothing is put back. */
export async function ensureDemoShare(directory: string): Promise<ShareSpec> {
  const share = { name: 'demo', directory: resolve(directory), symlinks: true };
  try {
    if (!existsSync(share.directory)) await createFilled(share.directory);
  } catch (error) {
    // Another start may have been quicker.
    if (!existsSync(share.directory)) throw toFsError(error, { operation: 'create', path: share.directory });
  }
  return share;
}

/** The folder appears whole or not at all. */
async function createFilled(directory: string): Promise<void> {
  await mkdir(dirname(directory), { recursive: true });
  const staging = await mkdtemp(`${directory}.`);
  try {
    for (const [name, content] of Object.entries(demoFiles())) {
      const path = join(staging, 'demo', name);
      await mkdir(dirname(path), { recursive: true });
      await writeFile(path, content, { mode: name.endsWith('.sh') ? 0o777 : 0o666 });
    }
    await rename(join(staging, 'demo'), directory);
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}
