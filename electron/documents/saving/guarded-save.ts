// A save replaces a file whole, and only if it still holds what the saver last saw.
//
//   1. Follow the links, and enter the folder that holds the file. All that follows happens in that folder.
//   2. Write the new bytes under a temporary name, with the old file's mode and DOS bits, and flush them.
//   3. Read the old file. Other bytes than were expected are a conflict.
//   4. Rename over the very version that was read, and flush the name.
//
// If a link, the mode or the bits have changed by step 3, or the file by step 4, the save begins again.
import { constants } from 'node:fs';
import { FsError, hasCode, stated } from '../../base/errors';
import { explain } from '../../base/explain';
import { isSameName } from '../../base/identity';
import { realMode } from '../../vboxsf/attributes';
import type { Slot } from '../../volumes/folder';
import { baseName } from '../../volumes/location';
import { StagedFile } from '../../volumes/staged-file';
import { temporaryName } from '../../volumes/temporary-names';
import { formatPlace, parentPlace, withFolder } from '../../volumes/volume';
import type { FileInfo, Place, WritableFile } from '../../volumes/volume';
import { currentContents, isUnsteady, unsteady, type Fingerprint } from '../contents';
import { behindLinks } from './behind-links';
import type { UnfinishedSaves } from './unfinished-saves';

const NEW_FILE_MODE = 0o666;
const PRIVATE_MODE = 0o600;
const MAX_ATTEMPTS = 3;

export type SaveOutcome =
  | { kind: 'saved'; fingerprint: Fingerprint }
  /** Nothing was changed. To overwrite, save again expecting what was `found`, which is undefined for no file. */
  | { kind: 'conflict'; found: Fingerprint | undefined };

interface Save {
  place: Place;
  /** Undefined if there should be no file yet. */
  expected: Fingerprint | undefined;
  /** Writes the new file and gives its fingerprint. It is called for each attempt. */
  fill: (file: WritableFile) => Promise<Fingerprint>;
}

export async function saveGuarded(save: Save, saves?: UnfinishedSaves): Promise<SaveOutcome> {
  for (let attempts = 1; ; attempts++) {
    try {
      return await attempt(save, saves);
    } catch (error) {
      if (isUnsteady(error) && attempts < MAX_ATTEMPTS) continue;
      throw error instanceof FsError ? error.with({ operation: 'save', path: formatPlace(save.place) }) : error;
    }
  }
}

async function attempt(save: Save, saves: UnfinishedSaves | undefined): Promise<SaveOutcome> {
  const target = await behindLinks(save.place);
  return withFolder(parentPlace(target), (folder) => {
    const write = (name: string) => replace(save, target, { folder, name: baseName(target.path) }, name);
    return saves ? saves.during(folder.location, write) : write(temporaryName());
  });
}

async function replace({ place, expected, fill }: Save, target: Place, slot: Slot, temporary: string) {
  const before = await lookAtFile(slot);
  const mode = modeOf(before);
  // A rename needs no right to the file itself, but a file that was made read-only is meant to stay as it is.
  if (mode !== undefined) await target.volume.access(target.path, constants.W_OK);

  async function commit(staged: StagedFile, fingerprint: Fingerprint): Promise<SaveOutcome> {
    await lookAtFile(slot);
    const old = await currentContents(slot);
    const found = old?.fingerprint;
    if (!isSameName((await behindLinks(place)).path, target.path, 'exact')) throw unsteady(place);
    // It may hold the new bytes already, from a save whose answer was lost or whose flush failed. Ours are flushed.
    if (found !== expected && found !== fingerprint) return { kind: 'conflict', found };
    if (modeOf(old?.info) !== mode || old?.info.dosBits !== before?.dosBits) throw unsteady(place);
    await staged.commit(old?.info).catch((error: unknown) => {
      throw hasCode(error, 'EEXIST') ? unsteady(place) : error;
    });
    return { kind: 'saved', fingerprint };
  }

  const staged = await StagedFile.create(slot, mode === undefined ? NEW_FILE_MODE : PRIVATE_MODE, temporary);
  let outcome: SaveOutcome | undefined;
  try {
    const fingerprint = await fill(staged.file);
    if (mode !== undefined) await staged.file.setattr({ mode, dosBits: before?.dosBits, successorOf: before });
    await staged.file.fsync();
    await staged.close();
    outcome = await commit(staged, fingerprint);
  } catch (error) {
    throw staged.blame(error);
  } finally {
    if (outcome?.kind !== 'saved') await staged.discard();
  }
  if (outcome.kind === 'saved') await slot.folder.flushName(slot.name, temporary).catch(rethrowAsUnflushed);
  return outcome;
}

/** The links had all been followed, so one that is here now is new. */
async function lookAtFile(slot: Slot): Promise<FileInfo | undefined> {
  const found = await slot.folder.look(slot.name);
  if (found?.type === 'symlink') throw unsteady(slot);
  return found;
}

const modeOf = (file: FileInfo | undefined): number | undefined => file && realMode(file) & 0o7777;

function rethrowAsUnflushed(error: unknown): never {
  if (!(error instanceof FsError)) throw error;
  const cause = `The new contents are in place, but may not outlast a power cut. ${explain(error).cause}`;
  throw error.with({ reason: stated(cause, 'Save it again.') });
}
