// The host's handles, memory and one thread serve the whole VM, so all jobs of this process draw on one budget.
// Take handles before bytes, and hold neither while waiting for the user.
import { Semaphore } from '../../base/semaphore';
import { KiB, MiB } from '../../base/units';

export const MAX_HANDLES = 40;
/** Of the jobs' own buffers, whether a disk or the host has them. The engine keeps its own count of the host's. */
export const MAX_BYTES_IN_FLIGHT = 16 * MiB;
const MIN_BUFFER_BYTES = 8 * KiB;

export const handles = new Semaphore(MAX_HANDLES);
export const bytesInFlight = new Semaphore(MAX_BYTES_IN_FLIGHT);

/** By size, which is a power of two. Held weakly, so an idle process gives the memory back. */
let spareBuffers: WeakRef<Map<number, Buffer[]>> | undefined;

function spares(): Map<number, Buffer[]> {
  let bySize = spareBuffers?.deref();
  if (!bySize) spareBuffers = new WeakRef((bySize = new Map<number, Buffer[]>()));
  return bySize;
}

/** Lends a buffer of exactly `sizeBytes`, with whatever it last held. */
export function withBuffer<T>(sizeBytes: number, work: (buffer: Buffer) => Promise<T>): Promise<T> {
  const classBytes = 2 ** Math.ceil(Math.log2(Math.max(sizeBytes, MIN_BUFFER_BYTES)));
  return bytesInFlight.run(classBytes, async () => {
    const bySize = spares();
    const buffer = bySize.get(classBytes)?.pop() ?? Buffer.allocUnsafeSlow(classBytes);
    const result = await work(buffer.subarray(0, sizeBytes));
    if (!bySize.get(classBytes)?.push(buffer)) bySize.set(classBytes, [buffer]);
    return result;
  });
}
