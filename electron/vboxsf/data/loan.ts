// File data that is handed out where it lies, instead of being copied.
import { SpareBuffers } from '../../base/spare-buffers';
import { MiB } from '../../base/units';

export interface Loan {
  /** In order. They must not be changed. */
  parts: Buffer[];
  lengthBytes: number;
  /** To be called once. The parts then come to hold other data. */
  end: () => void;
}

/** Enough for the readahead of one reader. None is a slice of Node's pool, all of which a cached page would keep alive. */
export const readBuffers = new SpareBuffers(16 * MiB, (sizeBytes) => Buffer.allocUnsafeSlow(sizeBytes));

/** For data that lies nowhere yet. `read` gives the number of bytes that it has filled. */
export async function loanOfCopy(maxBytes: number, read: (into: Buffer) => Promise<number>): Promise<Loan> {
  const buffer = readBuffers.take(maxBytes);
  const lengthBytes = await read(buffer);
  return { parts: [buffer.subarray(0, lengthBytes)], lengthBytes, end: () => readBuffers.give(buffer) };
}
