// Moving and comparing bytes between two open files, in pieces, so that memory stays flat and work can stop soon.
import { MiB } from '../base/units';
import type { Place, VolumeFile } from '../volumes/volume';
import { bytesInFlight, handles, MAX_BYTES_IN_FLIGHT, withBuffer } from './budget';
import { HALTED, type Job } from './job';
import { Lanes } from './lanes';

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

type Sequencer = (read: Promise<number>) => Promise<number>;

/** Lets reads that overlap end only in the order in which they began. */
function sequencer(): Sequencer {
  let latest: Promise<unknown> = Promise.resolve();
  return (read) => {
    const earlier = latest;
    const ordered = read.finally(() => earlier);
    latest = ordered.catch(() => undefined);
    return ordered;
  };
}

/** Copies one piece, and gives its length as the source had it. */
export function relay(
  input: VolumeFile,
  output: VolumeFile,
  offset: number,
  lengthBytes: number,
  inTurn: Sequencer = (read) => read,
): Promise<number> {
  if (input.copyFrom && output.copyFrom) {
    const copyFrom = output.copyFrom.bind(output);
    return bytesInFlight.run(lengthBytes, () => copyFrom(input, offset, lengthBytes));
  }
  return withBuffer(lengthBytes, async (buffer) => {
    const readBytes = await inTurn(input.read(buffer, offset));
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
  input: VolumeFile,
  output: VolumeFile,
  span: Span,
  onProgress: (wholeBytes: number, addedBytes: number) => void,
): Promise<boolean> {
  const isInsideHost = input.copyFrom !== undefined && output.copyFrom !== undefined;
  const lanes = new Lanes(isInsideHost ? 1 : MAX_BYTES_IN_FLIGHT / PIECE_BYTES);
  // Written in order, the copy has no holes, and nearly all that has arrived can be resumed from.
  const inTurn = sequencer();
  const endsByOffset = new Map<number, number>();
  let wholeBytes = span.fromBytes;
  let hasEndedEarly = false;
  await lanes.each(piecesOf(span, isInsideHost ? HOST_PIECE_BYTES : PIECE_BYTES), async ([offset, lengthBytes]) => {
    if (job.isHalted) throw HALTED;
    if (hasEndedEarly) return;
    const copiedBytes = await relay(input, output, offset, lengthBytes, inTurn);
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

/** Where the first piece that differs begins, or the end of the span. Throws HALTED like `copyPieces`. */
export async function equalUpTo(
  job: Job,
  a: VolumeFile,
  b: VolumeFile,
  span: Span,
  onProgress?: (addedBytes: number) => void,
): Promise<number> {
  let equalBytes = span.toBytes;
  await new Lanes(2).each(piecesOf(span, PIECE_BYTES / 2), async ([offset, lengthBytes]) => {
    if (job.isHalted) throw HALTED;
    if (offset >= equalBytes) return;
    const isEqual = await withBuffer(2 * lengthBytes, async (buffer) => {
      const [left, right] = [buffer.subarray(0, lengthBytes), buffer.subarray(lengthBytes)];
      const readBytes = (await a.read(left, offset)) + (await b.read(right, offset));
      return readBytes === buffer.length && left.equals(right);
    });
    if (!isEqual) equalBytes = Math.min(equalBytes, offset);
    onProgress?.(lengthBytes);
  });
  return equalBytes;
}

/** Runs work that opens two files. A pause closes them and gives their handles back; then the work starts again. */
export async function withTwoFiles<T>(job: Job, a: Place, b: Place, work: () => Promise<T>): Promise<T> {
  const handleCount = a.volume.share !== null && b.volume.share !== null ? 2 : 1;
  for (;;) {
    try {
      return await handles.run(handleCount, () => (job.isHalted ? Promise.reject(HALTED) : work()));
    } catch (error) {
      if (error !== HALTED) throw error;
    }
    await job.proceed();
  }
}

export async function withFile<T>({ volume, path }: Place, work: (file: VolumeFile) => Promise<T>): Promise<T> {
  const file = await volume.open(path, { follow: false });
  try {
    return await work(file);
  } finally {
    // It was only read, so a failure to close it loses nothing.
    await file.close().catch(() => undefined);
  }
}

export function haveSameBytes(job: Job, a: Place, b: Place): Promise<boolean> {
  const compare = async (left: VolumeFile, right: VolumeFile): Promise<boolean> => {
    const toBytes = left.opened.sizeBytes;
    return (
      right.opened.sizeBytes === toBytes && (await equalUpTo(job, left, right, { fromBytes: 0, toBytes })) === toBytes
    );
  };
  return withTwoFiles(job, a, b, () => withFile(a, (left) => withFile(b, (right) => compare(left, right))));
}
