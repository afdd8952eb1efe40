import { MiB } from '../base/units';
import type { Place } from '../volumes/volume';
import { handles, withBuffer } from './budget';
import { throwIfAborted } from './walk';

const CHUNK_BYTES = MiB;

/** Hands a file to `take` chunk by chunk, until it ends or `take` returns false. A chunk is valid only during the call. */
export function readThrough(
  place: Place,
  { signal, follow }: { signal: AbortSignal | undefined; follow: boolean },
  take: (chunk: Buffer) => boolean,
): Promise<void> {
  return handles.run(1, async () => {
    const file = await place.volume.open(place.path, { follow });
    try {
      let chunkBytes = Math.min(file.opened.sizeBytes + 1, CHUNK_BYTES);
      for (let offset = 0, more = true; more; offset += chunkBytes, chunkBytes = CHUNK_BYTES) {
        throwIfAborted(signal, 'read', place);
        more = await withBuffer(chunkBytes, async (buffer) => {
          const readBytes = await file.read(buffer, offset);
          return take(buffer.subarray(0, readBytes)) && readBytes === buffer.length;
        });
      }
    } finally {
      await file.close();
    }
  });
}
