// Documents: files that the user has open, in our editor or in another program. This file reads them.
//
// Glossary
//   version       What `stat` tells of a file. Only base/identity.ts compares two of them.
//   tick          A step of the clock that dates files. Two changes within one tick can leave the same version.
//   settled       Of a version: its tick is over, so any further change gives another version.
//   fingerprint   The SHA-256 of a file's bytes.
//   base          The fingerprint of the document that the user's edits began from.
//   draft         Text that is typed in our editor and not yet saved.
//   working copy  A private copy of a share's files and folders, for other programs where there is no FUSE.
//
// Parts, each of which uses only those above it
//   saving/          replaces a document whole, if it still holds its base
//   text/            encodings, the editor's open and save, drafts
//   working-copies/  makes them, sends their saves to the share, and removes them
//   thumbnails/      the desktop's cache of small pictures
//   applications/    finds and starts the desktop's programs
//
// Bytes decide whether a document has changed. A settled version only spares reading them again.
// No handle outlasts a call, so a file that is being shown can be replaced or deleted, even on a Windows host.
import { createHash } from 'node:crypto';
import { constants } from 'node:fs';
import { FsError, hasCode, ignoring, stated } from '../base/errors';
import { isUnchanged, type Version } from '../base/identity';
import { MiB } from '../base/units';
import { retryBriefly } from '../base/retry';
import { formatSlot, type Slot } from '../volumes/folder';
import { formatPlace, type FileInfo, type Place, type ReadableFile } from '../volumes/volume';
import { waitOutTick } from './ticks';

const CHUNK_BYTES = MiB;

export type Fingerprint = string;

export const fingerprintOfBytes = (bytes: Buffer): Fingerprint => createHash('sha256').update(bytes).digest('hex');

/** A file is read by its path, through links, or as an entry of a folder that has been entered. */
type Source = Place | Slot;

const format = (source: Source): string => ('folder' in source ? formatSlot(source) : formatPlace(source));

/** A share that is missing, or a link that leaves it, also gives ENOENT, but with a reason. */
export function ignoringAbsence(error: unknown): undefined {
  if (error instanceof FsError && error.reason) throw error;
  ignoring('ENOENT')(error);
}

/** Undefined if there is no such file. */
export const currentVersion = (source: Source): Promise<FileInfo | undefined> =>
  'folder' in source ? source.folder.look(source.name) : source.volume.fresh.stat(source.path).catch(ignoringAbsence);

/** `isUnchanged`, where undefined stands for no file. */
export const isAsBefore = (before: Version | undefined, now: Version | undefined): boolean =>
  before && now ? isUnchanged(before, now) : before === now;

export const isWritable = ({ volume, path }: Place): Promise<boolean> =>
  volume.access(path, constants.W_OK).then(
    () => true,
    () => false,
  );

async function withFile<T>(source: Source, use: (file: ReadableFile) => Promise<T>): Promise<T> {
  const file = await ('folder' in source ? source.folder.open(source.name) : source.volume.fresh.open(source.path));
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

export const unsteady = (source: Source): FsError =>
  new FsError('EAGAIN', {
    operation: 'read',
    path: format(source),
    reason: stated('Another program is writing to it.', 'Try again when that has finished.'),
  });

export const isUnsteady = (error: unknown): boolean => hasCode(error, 'EAGAIN');

export interface Slice {
  bytes: Buffer<ArrayBuffer>;
  /** From after the read, so that it shows a change that the bytes may be part of. */
  info: FileInfo;
}

/** Short at the end of the file. */
export function readSlice(place: Place, offset: number, maxBytes: number): Promise<Slice> {
  return withFile(place, async (file) => {
    // Not from Node's pool: a message to another thread would carry the whole pool along.
    const buffer = Buffer.alloc(Math.max(0, Math.min(maxBytes, file.opened.sizeBytes - offset)));
    if (buffer.length === 0) return { bytes: buffer, info: file.opened };
    return { bytes: buffer.subarray(0, await file.read(buffer, offset)), info: await file.stat() };
  });
}

/** The whole file, at the reader's pace. Fails with EAGAIN at the end if the pieces may be of two versions. */
export async function* readInPieces(place: Place): AsyncIterable<Slice> {
  const file = await place.volume.fresh.open(place.path);
  try {
    const info = file.opened;
    await waitOutTick(info);
    for (let offset = 0; offset < info.sizeBytes; offset += CHUNK_BYTES) {
      const buffer = Buffer.alloc(Math.min(CHUNK_BYTES, info.sizeBytes - offset));
      yield { bytes: buffer.subarray(0, await file.read(buffer, offset)), info };
    }
    if (!isUnchanged(info, await file.stat())) throw unsteady(place);
  } finally {
    await file.close();
  }
}

/** The file has this fingerprint for as long as it has this version, which is settled. */
export interface Contents {
  fingerprint: Fingerprint;
  info: FileInfo;
}

/** Hands over the whole file in order, and fails with EAGAIN if what it handed over may be a mix of two versions. */
export async function readSteadily(
  source: Source,
  take: (chunk: Buffer, offset: number, info: FileInfo) => unknown,
): Promise<Contents> {
  const info = await currentVersion(source);
  if (!info) throw new FsError('ENOENT', { operation: 'open', path: format(source) });
  await waitOutTick(info);
  return withFile(source, async (file) => {
    if (!isUnchanged(info, file.opened)) throw unsteady(source);
    const hash = createHash('sha256');
    const buffer = Buffer.alloc(Math.min(info.sizeBytes + 1, CHUNK_BYTES));
    for (let offset = 0, more = true; more; offset += buffer.length) {
      const chunk = buffer.subarray(0, await file.read(buffer, offset));
      hash.update(chunk);
      await take(chunk, offset, info);
      more = chunk.length === buffer.length;
    }
    if (!isAsBefore(info, await currentVersion(source))) throw unsteady(source);
    return { fingerprint: hash.digest('hex'), info };
  });
}

/** Undefined if there is no such file. */
export const currentContents = (source: Source): Promise<Contents | undefined> =>
  retryBriefly(() => readSteadily(source, () => undefined), isUnsteady).catch(ignoringAbsence);

/** Both are undefined if there is no file. */
export interface Revision {
  version: Version | undefined;
  fingerprint: Fingerprint | undefined;
}

/** Undefined, with nothing read, if the file still has the settled version that is `known`. */
export async function revisionAfter(place: Place, known: Version | undefined): Promise<Revision | undefined> {
  if (known && isAsBefore(known, await currentVersion(place))) return undefined;
  const contents = await currentContents(place);
  return { version: contents?.info, fingerprint: contents?.fingerprint };
}
