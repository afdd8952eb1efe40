// Making a working copy: first a survey of the originals, then their bytes.
import { FsError, stated } from '../../base/errors';
import type { Version } from '../../base/identity';
import { acceptableName, type Naming } from '../../base/name-limits';
import { allFinished, Semaphore } from '../../base/semaphore';
import { MiB } from '../../base/units';
import { childOf, formatLocation, nameOf, type Location } from '../../volumes/location';
import { childPlace, formatPlace } from '../../volumes/volume';
import type { FileInfo, Place, Resolve, WritableFile } from '../../volumes/volume';
import { isWritable, readSteadily, type Fingerprint } from '../contents';
import { waitOutTick } from '../ticks';
import type { RecordContents } from './record';

/** Well below the handles that Gangway may hold. */
const FILES_AT_ONCE = 24;
const MODEST = { sizeBytes: 128 * MiB, entries: 5000 };

export interface Fetching {
  signal?: AbortSignal;
  onProgress?: (doneBytes: number, totalBytes: number) => void;
  /** Fails with EFBIG rather than make a large copy, which the user may not have meant to ask for. */
  onlyIfModest?: boolean;
}

/** An entry of a share. `name` is the path that it gets in the copy. */
export interface Original {
  name: string;
  location: Location;
  place: Place;
  stat: FileInfo;
}

export interface Fetched {
  contents: RecordContents;
  /** Of each file in the copy, by name. They are settled. */
  versions: Map<string, Version>;
}

export function forEachFile<File, Result>(files: File[], work: (file: File) => Promise<Result>): Promise<Result[]> {
  const turns = new Semaphore(FILES_AT_ONCE);
  return allFinished(files.map((file) => turns.run(1, () => work(file))));
}

export const nameInCopy = (root: Location, naming: Naming): string => acceptableName(nameOf(root), naming);

function stopIfCancelled(signal: AbortSignal | undefined, place: Place): void {
  if (signal?.aborted) throw new FsError('ECANCELED', { operation: 'copy', path: formatPlace(place) });
}

function notModest(root: Location): FsError {
  const limit = `${MODEST.sizeBytes / MiB} MiB or ${MODEST.entries.toLocaleString('en')} items`;
  const reason = stated(
    `Without FUSE other programs need a copy, and this one would be over ${limit}.`,
    'Install fuse3, and none is needed.',
  );
  return new FsError('EFBIG', { operation: 'hand over', path: formatLocation(root), reason });
}

/** Each folder comes before what it holds. A link is followed only where it is itself one of the roots. */
export async function survey(roots: Location[], resolve: Resolve, naming: Naming, how: Fetching): Promise<Original[]> {
  const originals = await forEachFile(roots, async (location) => {
    const place = await resolve(location);
    const stat = await place.volume.fresh.stat(place.path);
    if (stat.type === 'other')
      throw new FsError('EINVAL', { operation: 'copy', path: formatPlace(place), reason: { kind: 'not-regular' } });
    return { name: nameInCopy(location, naming), location, place, stat };
  });
  let sizeBytes = 0;
  // The loop also reaches what it appends.
  for (const { name, location, place, stat } of originals) {
    stopIfCancelled(how.signal, place);
    if (stat.type === 'file') sizeBytes += stat.sizeBytes;
    if (how.onlyIfModest && (sizeBytes > MODEST.sizeBytes || originals.length > MODEST.entries))
      throw notModest(roots[0] ?? location);
    if (stat.type !== 'directory') continue;
    for await (const { entries, problems } of place.volume.list(place.path)) {
      if (problems[0]) throw problems[0];
      for (const entry of entries.filter((entry) => entry.stat.type !== 'other')) {
        originals.push({
          name: `${name}/${acceptableName(entry.name, naming)}`,
          location: childOf(location, entry.name),
          place: childPlace(place, entry.name),
          stat: entry.stat,
        });
      }
    }
  }
  return originals;
}

export async function pour(from: Place, into: WritableFile, onChunk?: (bytes: number) => void): Promise<Fingerprint> {
  const { fingerprint } = await readSteadily(from, async (chunk, offset) => {
    onChunk?.(chunk.length);
    if (chunk.length > 0) await into.write(chunk, offset);
  });
  return fingerprint;
}

async function fetchFile({ place, stat }: Original, to: Place, onChunk: (bytes: number) => void) {
  // Read-only if the file is, so that the program says so before the user has typed anything.
  const mode = (await isWritable(place)) ? stat.mode | 0o600 : (stat.mode | 0o400) & ~0o222;
  const file = await to.volume.create(to.path, mode & 0o777);
  try {
    const base = await pour(place, file, onChunk);
    const version = await file.setattr({ mtimeNs: stat.mtimeNs });
    // A copy that a power cut had emptied would pass for a save, and be sent.
    await file.fsync();
    return { base, version };
  } finally {
    await file.close();
  }
}

async function checkRoom({ volume, path }: Place, neededBytes: number): Promise<void> {
  if (neededBytes <= (await volume.statfs(path)).availableBytes) return;
  const reason = stated(
    "The guest's disk has no room for a copy.",
    'Remove some under View › Working Copies, or install fuse3, which needs none.',
  );
  throw new FsError('ENOSPC', { operation: 'make a copy in', path, reason });
}

/** Fills an empty folder of the guest. */
export async function fetchInto(folder: Place, originals: Original[], how: Fetching): Promise<Fetched> {
  const { volume } = folder;
  const files = originals.filter(({ stat }) => stat.type === 'file');
  const totalBytes = files.reduce((sum, { stat }) => sum + stat.sizeBytes, 0);
  await checkRoom(folder, totalBytes);

  const contents: RecordContents = { files: [], folders: [], links: [], usedAtMs: 0 };
  for (const { name, location, place, stat } of originals) {
    const { path } = childPlace(folder, name);
    if (stat.type === 'directory') {
      await volume.mkdir(path, (stat.mode & 0o777) | 0o700);
      contents.folders.push({ name, location });
    } else if (stat.type === 'symlink') {
      const target = await place.volume.readlink(place.path);
      await volume.symlink(target, path);
      contents.links.push({ name, target });
    }
  }

  const versions = new Map<string, Version>();
  let doneBytes = 0;
  contents.files = await forEachFile(files, async (original) => {
    const { name, location, place } = original;
    stopIfCancelled(how.signal, place);
    const { base, version } = await fetchFile(original, childPlace(folder, name), (bytes) => {
      stopIfCancelled(how.signal, place);
      doneBytes += bytes;
      how.onProgress?.(doneBytes, totalBytes);
    });
    versions.set(name, version);
    return { name, location, base, fetched: base };
  });
  await Promise.all([...versions.values()].map(waitOutTick));
  return { contents, versions };
}
