// Moving and comparing bytes between two open files, in pieces, so that memory stays flat and work can stop soon.
import { Mutex } from '../../base/mutex';
import { MiB } from '../../base/units';
import type { Slot } from '../../volumes/folder';
import type { ReadableFile, WritableFile } from '../../volumes/volume';
import { bytesInFlight, handles, MAX_BYTES_IN_FLIGHT, withBuffer } from './budget';
import { HALTED } from './failures';
import type { Job } from './job';
import { Lanes } from './lanes';

/** Below this a file is one read and one write, and the journal does not hear of it. */
export const SMALL_FILE_BYTES = MiB;
export const PIECE_BYTES = 4 * MiB;
/** The host's one thread does a whole piece before any other call, so there is one such call at a time. */
const HOST_PIECE_BYTES = 8 * MiB;

export interface Span {
  fromBytes: number;
  toBytes: number;
}

function* piecesOf({ fromBytes, toBytes }: Span, pieceBytes: number): Iterable<[offset: number, lengthBytes: number]> {
  for (let offset = fromBytes; offset < toBytes; offset += pieceBytes)
    yield [offset, Math.min(pieceBytes, toBytes - offset)];
}

const copierInsideHost = (input: ReadableFile, output: WritableFile) =>
  'copyFrom' in input ? output.copyFrom?.bind(output) : undefined;

/** Copies one piece, and gives its length as the source had it. */
export function relay(
  input: ReadableFile,
  output: WritableFile,
  offset: number,
  lengthBytes: number,
  order?: Mutex,
): Promise<number> {
  const copyFrom = copierInsideHost(input, output);
  if (copyFrom) {
    return bytesInFlight.run(lengthBytes, () => copyFrom(input, offset, lengthBytes));
  }
  return withBuffer(lengthBytes, async (buffer) => {
    const reading = input.read(buffer, offset);
    // Reads overlap, but end in the order in which they began.
    if (order) await Promise.allSettled([reading, order.run(() => reading)]);
    const readBytes = await reading;
    if (readBytes > 0) await output.write(buffer.subarray(0, readBytes), offset);
    return readBytes;
  });
}

/**
 * `onProgress` hears how far the copy is whole, without gaps. Gives false if the source ended early, and throws HALTED
 * on a pause as well as on a stop.
 */
export async function copyPieces(
  job: Job,
  input: ReadableFile,
  output: WritableFile,
  span: Span,
  onProgress: (wholeBytes: number, addedBytes: number) => void,
): Promise<boolean> {
  const isInsideHost = copierInsideHost(input, output) !== undefined;
  const lanes = new Lanes(isInsideHost ? 1 : MAX_BYTES_IN_FLIGHT / PIECE_BYTES);
  // Written in order, the copy has no holes, and nearly all that has arrived can be resumed from.
  const order = new Mutex();
  const endsByOffset = new Map<number, number>();
  let wholeBytes = span.fromBytes;
  let hasEndedEarly = false;
  await lanes.each(piecesOf(span, isInsideHost ? HOST_PIECE_BYTES : PIECE_BYTES), async ([offset, lengthBytes]) => {
    if (job.isHalted) throw HALTED;
    if (hasEndedEarly) return;
    const copiedBytes = await relay(input, output, offset, lengthBytes, order);
    if (copiedBytes < lengthBytes) hasEndedEarly = true;
    else endsByOffset.set(offset, offset + lengthBytes);
    for (let end = endsByOffset.get(wholeBytes); end !== undefined; end = endsByOffset.get(wholeBytes)) {
      endsByOffset.delete(wholeBytes);
      wholeBytes = end;
    }
    onProgress(wholeBytes, copiedBytes);
  });
  return !hasEndedEarly;
}

interface Comparing {
  onProgress?: (addedBytes: number) => void;
  fits?: (left: Buffer, right: Buffer) => boolean;
}

/** Where the first piece that differs begins, or the end of the span. Throws HALTED like `copyPieces`. */
export async function equalUpTo(
  job: Job,
  a: ReadableFile,
  b: ReadableFile,
  span: Span,
  { onProgress, fits = (left, right) => left.equals(right) }: Comparing = {},
): Promise<number> {
  let equalBytes = span.toBytes;
  await new Lanes(2).each(piecesOf(span, PIECE_BYTES / 2), async ([offset, lengthBytes]) => {
    if (job.isHalted) throw HALTED;
    if (offset >= equalBytes) return;
    const isEqual = await withBuffer(2 * lengthBytes, async (buffer) => {
      const [left, right] = [buffer.subarray(0, lengthBytes), buffer.subarray(lengthBytes)];
      const readBytes = (await a.read(left, offset)) + (await b.read(right, offset));
      return readBytes === buffer.length && fits(left, right);
    });
    if (!isEqual) equalBytes = Math.min(equalBytes, offset);
    onProgress?.(lengthBytes);
  });
  return equalBytes;
}

/** Runs work that opens two files. A pause closes them and gives their handles back; then the work starts again. */
export async function withTwoFiles<T>(job: Job, a: Slot, b: Slot, work: () => Promise<T>): Promise<T> {
  const handleCount = a.folder.capabilities.remote && b.folder.capabilities.remote ? 2 : 1;
  for (;;) {
    try {
      return await handles.run(handleCount, () => (job.isHalted ? Promise.reject(HALTED) : work()));
    } catch (error) {
      if (error !== HALTED) throw error;
    }
    await job.waitOutPause();
  }
}

export async function withFile<T>({ folder, name }: Slot, work: (file: ReadableFile) => Promise<T>): Promise<T> {
  const file = await folder.open(name);
  try {
    return await work(file);
  } finally {
    // It was only read, so a failure to close it loses nothing.
    await file.close().catch(() => undefined);
  }
}

function compare(job: Job, a: Slot, b: Slot, how: (left: ReadableFile, right: ReadableFile) => Promise<boolean>) {
  return withTwoFiles(job, a, b, () => withFile(a, (left) => withFile(b, (right) => how(left, right))));
}

export const haveSameBytes = (job: Job, a: Slot, b: Slot): Promise<boolean> =>
  compare(job, a, b, async (left, right) => {
    const toBytes = left.opened.sizeBytes;
    return (
      right.opened.sizeBytes === toBytes && (await equalUpTo(job, left, right, { fromBytes: 0, toBytes })) === toBytes
    );
  });

/** Whether a copy holds nothing but bytes of its original and holes, as one does that a power cut has torn. */
export const isRemnant = (original: Buffer, copy: Buffer): boolean =>
  original.equals(copy) ||
  (copy.length <= original.length && copy.every((byte, at) => byte === 0 || byte === original[at]));

/** The same for two files. */
export const isRemnantOf = (job: Job, original: Slot, copy: Slot): Promise<boolean> =>
  compare(job, original, copy, async (whole, torn) => {
    const toBytes = torn.opened.sizeBytes;
    return (await equalUpTo(job, whole, torn, { fromBytes: 0, toBytes }, { fits: isRemnant })) === toBytes;
  });
