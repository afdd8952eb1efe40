// Small files that other programs own, and that the user may have edited.
import { mkdir, readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { hasCode, ignoring, toFsError } from '../../../base/errors';
import { baseName } from '../../../volumes/location';
import { writeAtomically } from '../../../volumes/staged-file';
import { parentPlace, withFolder, type Volume } from '../../../volumes/volume';

const MAX_ATTEMPTS = 3;
const NEW_MODE = 0o644;

/** Undefined stands for no file. */
export type Edit = (text: string | undefined) => string | undefined;

/** Text as `editFile` sees it: a character for each byte, so that lines which are not UTF-8 come through whole. */
export const asBytes = (text: string): string => Buffer.from(text).toString('latin1');

/** Replaces only the version that was read. A link, as into a folder of dot files, is followed and stays. */
export async function editFile(volume: Volume, path: string, edit: Edit): Promise<void> {
  for (let attempts = 1; ; attempts++) {
    try {
      return await attempt(volume, path, edit);
    } catch (error) {
      if (!hasCode(error, 'EEXIST', 'ESTALE') || attempts === MAX_ATTEMPTS)
        throw toFsError(error, { operation: 'write', path });
    }
  }
}

async function attempt(volume: Volume, named: string, edit: Edit): Promise<void> {
  const place = { volume, path: (await volume.realpath(named).catch(ignoring('ENOENT'))) ?? named };
  const seen = await volume.stat(place.path).catch(ignoring('ENOENT'));
  const before = seen && (await readFile(place.path, 'latin1'));
  const after = edit(before);
  if (after === before) return;
  if (after === undefined) {
    if (seen) await withFolder(parentPlace(place), (folder) => folder.remove(baseName(place.path), seen));
    return;
  }
  await mkdir(dirname(place.path), { recursive: true, mode: 0o700 });
  const write = { mode: seen ? seen.mode & 0o777 : NEW_MODE, replacing: () => Promise.resolve(seen) };
  await writeAtomically(place, write, (file) => file.write(Buffer.from(after, 'latin1'), 0));
}
