import { mediaKindOf, mediaUrl } from '../../electron/ipc/contract/media-url';
import { defineFeature } from '../core/feature';

/** A thumbnail is the whole picture, decoded in software. */
const MAX_THUMBNAIL_BYTES = 16 * 2 ** 20;

export default defineFeature({
  thumbnailUrl: ({ location, type, sizeBytes, mtimeMs }) =>
    type === 'file' && sizeBytes <= MAX_THUMBNAIL_BYTES && mediaKindOf(location) === 'image'
      ? mediaUrl(location, `${sizeBytes}:${mtimeMs}`)
      : undefined,
});
