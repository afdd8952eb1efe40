import { constants } from 'node:fs';
import { dirname, join } from 'node:path';
import { readInPieces } from '../../documents/contents';
import { originalOf, ThumbnailCache } from '../../documents/thumbnails/thumbnail-cache';
import { defineHandlers } from '../backend';
import { thumbnailsContract } from '../contract/thumbnails';

export default defineHandlers(thumbnailsContract, ({ workspace: { resolve, folders }, beforeClose }) => {
  const cache = new ThumbnailCache(join(dirname(folders.cache), 'thumbnails'), resolve);
  const writing = new Set<Promise<unknown>>();
  beforeClose(() => Promise.allSettled(writing));

  /** A cache that cannot be written costs only time. */
  async function store(write: Promise<void>): Promise<void> {
    writing.add(write);
    await write.catch(() => undefined);
    writing.delete(write);
  }

  return {
    async find({ location, minPx }) {
      const place = await resolve(location);
      const info = await place.volume.stat(place.path);
      if (info.type !== 'file') return { kind: 'hopeless' };
      // Who may not read a file may not see its thumbnail.
      await place.volume.access(place.path, constants.R_OK);
      const original = originalOf(place, info);
      const png = await cache.find(original, minPx);
      if (png) return { kind: 'cached', pngBase64: png.toString('base64') };
      return { kind: (await cache.hasFailed(original)) ? 'hopeless' : 'missing' };
    },
    async *read(location) {
      const place = await resolve(location);
      for await (const { bytes, info } of readInPieces(place)) yield { bytes, original: originalOf(place, info) };
    },
    keep: ({ original, sidePx, pngBase64 }) => store(cache.keep(original, sidePx, Buffer.from(pngBase64, 'base64'))),
    keepFailure: (original) => store(cache.keepFailure(original)),
  };
});
