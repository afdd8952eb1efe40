import { MiB } from '../../base/units';
import type { ReadableFile } from '../../volumes/volume';
import { handles, withBuffer } from '../work/budget';
import { throwIfAborted } from './walk';

const CHUNK_BYTES = MiB;

export interface Reading {
  open: () => Promise<ReadableFile>;
  /** As the user knows it. */
  path: string;
  signal: AbortSignal | undefined;
}

/** Hands a file to `take` chunk by chunk, until it ends or `take` returns false. A chunk is valid only during the call. */
export function readThrough({ open, path, signal }: Reading, take: (chunk: Buffer) => boolean): Promise<void> {
  return handles.run(1, async () => {
    const file = await open();
    try {
      let chunkBytes = Math.min(file.opened.sizeBytes + 1, CHUNK_BYTES);
      for (let offset = 0, more = true; more; offset += chunkBytes, chunkBytes = CHUNK_BYTES) {
        throwIfAborted(signal, 'read', path);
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
