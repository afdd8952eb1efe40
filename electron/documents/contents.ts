// Reading a file, and telling whether it is still what it was. No handle outlasts a call here, so a file that is
// being shown can be replaced or deleted, even on a Windows host.
import { createHash } from 'node:crypto';
import { constants } from 'node:fs';
import { FsError, hasCode, ignoring, stated } from '../base/errors';
import { MiB } from '../base/units';
import { retryBriefly } from '../volumes/busy';
import { formatPlace, type FileInfo, type Place, type ReadableFile } from '../volumes/volume';

const CHUNK_BYTES = MiB;

/** The SHA-256 of a file's bytes. Times will not do: some hosts keep them to two seconds, and programs set them back. */
export type Fingerprint = string;

export const fingerprintOfBytes = (bytes: Buffer): Fingerprint => createHash('sha256').update(bytes).digest('hex');

/** Cheap to get, and different after nearly every change: a hint that the file is worth reading again. */
export const stampOf = ({ sizeBytes, mtimeNs, hostId }: FileInfo): string =>
  `${sizeBytes}:${mtimeNs}:${hostId?.inode ?? ''}`;

/** Undefined if there is no such file. */
export async function currentStamp({ volume, path }: Place): Promise<string | undefined> {
  const info = await volume.fresh.stat(path).catch(ignoringAbsence);
  return info && stampOf(info);
}

/** A share that is missing, or a link that leaves it, also gives ENOENT, but with a reason. */
export function ignoringAbsence(error: unknown): undefined {
  if (error instanceof FsError && error.reason) throw error;
  ignoring('ENOENT')(error);
}

export const isWritable = ({ volume, path }: Place): Promise<boolean> =>
  volume.access(path, constants.W_OK).then(
    () => true,
    () => false,
  );

async function withFile<T>({ volume, path }: Place, use: (file: ReadableFile) => Promise<T>): Promise<T> {
  const file = await volume.fresh.open(path);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

const changedWhileRead = (place: Place): FsError =>
  new FsError('EAGAIN', {
    operation: 'read',
    path: formatPlace(place),
    reason: stated('Another program is writing to it.', 'Try again when that has finished.'),
  });

export interface Slice {
  bytes: Buffer<ArrayBuffer>;
  info: FileInfo;
}

/** Short at the end of the file. */
export function readSlice(place: Place, offset: number, maxBytes: number): Promise<Slice> {
  return withFile(place, async (file) => {
    // Not from Node's pool: a message to another thread would carry the whole pool along.
    const buffer = Buffer.alloc(Math.max(0, Math.min(maxBytes, file.opened.sizeBytes - offset)));
    const readBytes = buffer.length > 0 ? await file.read(buffer, offset) : 0;
    return { bytes: buffer.subarray(0, readBytes), info: file.opened };
  });
}

/** Hands over the whole file in order, and fails with EAGAIN if what it handed over may be a mix of two versions. */
export function readSteadily(
  place: Place,
  take: (chunk: Buffer, offset: number, info: FileInfo) => unknown,
): Promise<{ fingerprint: Fingerprint; info: FileInfo }> {
  return withFile(place, async (file) => {
    const hash = createHash('sha256');
    const info = file.opened;
    const buffer = Buffer.alloc(Math.min(info.sizeBytes + 1, CHUNK_BYTES));
    for (let offset = 0, more = true; more; offset += buffer.length) {
      const chunk = buffer.subarray(0, await file.read(buffer, offset));
      hash.update(chunk);
      await take(chunk, offset, info);
      more = chunk.length === buffer.length;
    }
    if ((await currentStamp(place)) !== stampOf(info)) throw changedWhileRead(place);
    return { fingerprint: hash.digest('hex'), info };
  });
}

export const isUnsteady = (error: unknown): boolean => hasCode(error, 'EAGAIN');

/** Undefined if there is no such file. */
export const currentContents = (place: Place) =>
  retryBriefly(() => readSteadily(place, () => undefined), isUnsteady).catch(ignoringAbsence);

export const currentFingerprint = async (place: Place): Promise<Fingerprint | undefined> =>
  (await currentContents(place))?.fingerprint;
