// A save replaces a file whole, and only if it still holds what the saver last saw.
import { constants } from 'node:fs';
import { FsError, hasCode, ignoring } from '../../base/errors';
import type { Version } from '../../base/identity';
import { MAX_LINKS, normalizePath, parentPath } from '../../base/paths';
import { writeAtomically } from '../../volumes/staged-file';
import { formatPlace, type Place, type WritableFile } from '../../volumes/volume';
import { currentContents, currentFingerprint, currentStamp, ignoringAbsence, type Fingerprint } from '../contents';
import type { UnfinishedSaves } from './unfinished-saves';

const NEW_FILE_MODE = 0o666;
const PRIVATE_MODE = 0o600;

export type SaveOutcome =
  | { kind: 'saved'; fingerprint: Fingerprint }
  /** Nothing was changed. To overwrite, save again expecting what was `found`, which is undefined for no file. */
  | { kind: 'conflict'; found: Fingerprint | undefined };

class Conflict extends Error {
  constructor(readonly found: Fingerprint | undefined) {
    super('The file has changed');
  }
}

/**
 * The rename must replace the file, and never a link to it. `realpath` does not get past a link whose file has been
 * deleted, and sees no link at all where the host follows them.
 */
async function behindLinks({ volume: { fresh: volume }, path: start }: Place): Promise<Place> {
  const stamp = await currentStamp({ volume, path: start });
  for (let path = start, links = 0; links < MAX_LINKS; links++) {
    path = (await volume.realpath(path).catch(ignoringAbsence)) ?? path;
    const target = await volume.readlink(path).catch(ignoring('EINVAL', 'ENOENT', 'ENOSYS', 'ENOTSUP'));
    if (target === undefined) return { volume, path };
    path = normalizePath(target.startsWith('/') ? target : `${await volume.realpath(parentPath(path))}/${target}`);
    if ((await currentStamp({ volume, path })) !== stamp) {
      throw new FsError('EXDEV', { operation: 'save', reason: { kind: 'link-leaves-share', target } });
    }
  }
  throw new FsError('ELOOP', { operation: 'save' });
}

async function replace(
  place: Place,
  expected: Fingerprint | undefined,
  fill: (file: WritableFile) => Promise<Fingerprint>,
  saves: UnfinishedSaves | undefined,
): Promise<SaveOutcome> {
  const target = await behindLinks(place);
  const old = await target.volume.stat(target.path).catch(ignoringAbsence);
  // A rename needs no right to the file itself, but a file that was made read-only is meant to stay as it is.
  if (old) await target.volume.access(target.path, constants.W_OK);

  let fingerprint = '';
  async function replacing(): Promise<Version | undefined> {
    const current = await currentContents(target);
    const found = current?.fingerprint;
    // It may hold the new bytes already, from a save whose answer was lost.
    if (found !== expected && found !== fingerprint) throw new Conflict(found);
    return current?.info;
  }
  const mode = old ? PRIVATE_MODE : NEW_FILE_MODE;
  const write = (name?: string): Promise<void> =>
    writeAtomically(target, { mode, name, replacing }, async (file) => {
      fingerprint = await fill(file);
      if (old) await file.setattr({ mode: old.hostMode & 0o7777 });
    });
  try {
    await (saves ? saves.during(target, write) : write());
    return { kind: 'saved', fingerprint };
  } catch (error) {
    if (error instanceof Conflict) return { kind: 'conflict', found: error.found };
    if (hasCode(error, 'EEXIST')) return { kind: 'conflict', found: await currentFingerprint(target) };
    throw error;
  }
}

/** `expected` is undefined if there should be no file yet. `fill` writes the new one and gives its fingerprint. */
export async function saveGuarded(
  place: Place,
  expected: Fingerprint | undefined,
  fill: (file: WritableFile) => Promise<Fingerprint>,
  saves?: UnfinishedSaves,
): Promise<SaveOutcome> {
  try {
    return await replace(place, expected, fill, saves);
  } catch (error) {
    throw error instanceof FsError ? error.with({ operation: 'save', path: formatPlace(place) }) : error;
  }
}
