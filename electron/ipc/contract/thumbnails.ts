import * as z from 'zod/mini';
import type { Original, ThumbnailPx } from '../../documents/thumbnails/thumbnail-cache';
import { call, defineContract, stream } from './core/define';
import { locationSchema } from './schemas';

export type { Original, ThumbnailPx };

/** `hopeless` is not a regular file, or one of which making a thumbnail has failed before. */
export type Lookup = { kind: 'cached'; pngBase64: string } | { kind: 'hopeless' | 'missing' };

export interface Piece {
  bytes: Uint8Array<ArrayBuffer>;
  original: Original;
}

const originalSchema = z.object({ location: locationSchema, sizeBytes: z.number(), mtimeNs: z.bigint() });

export const thumbnailsContract = defineContract('thumbnails', {
  /** Reads nothing of the file. */
  find: call(z.object({ location: locationSchema, minPx: z.number() })).gives<Lookup>(),
  /** The whole file. Fails with EAGAIN if it changes meanwhile. */
  read: stream(locationSchema).gives<Piece>(),
  keep: call(
    z.object({ original: originalSchema, sidePx: z.literal([128, 256, 512, 1024]), pngBase64: z.string() }),
  ).gives(),
  keepFailure: call(originalSchema).gives(),
});
