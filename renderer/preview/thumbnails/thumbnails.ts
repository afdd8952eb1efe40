// A thumbnail comes from memory, or else from the desktop's cache, or else is made and put in both.
import { formatLocation, type Location } from '../../../electron/ipc/contract/location';
import { mediaKindOf, mediaTypeOf } from '../../../electron/ipc/contract/media-url';
import { Mutex } from '../../../electron/ipc/contract/mutex';
import type { Original, ThumbnailPx, thumbnailsContract } from '../../../electron/ipc/contract/thumbnails';
import { connect } from '../../core/ipc';
import type { Item } from '../../core/target';
import { scale } from './scaler-frame';

const MAX_PICTURE_BYTES = 64 * 2 ** 20;
const MAX_REMEMBERED_CHARACTERS = 32 * 2 ** 20;
const SIDES_PX: ThumbnailPx[] = [128, 256, 512, 1024];
/** Large enough that zooming in seldom reads a picture again. */
const MIN_MADE_PX = 256;

const thumbnails = connect<typeof thumbnailsContract>('thumbnails');
/** Making one takes a whole core and much memory. */
const making = new Mutex();

export interface Wanted {
  item: Item;
  sidePx: ThumbnailPx;
}

export const sideFor = (cssPx: number): ThumbnailPx => SIDES_PX.find((px) => px >= cssPx * devicePixelRatio) ?? 1024;

export const keyOf = ({ item: { location, sizeBytes, mtimeMs }, sidePx }: Wanted): string =>
  JSON.stringify([formatLocation(location), sizeBytes, mtimeMs, sidePx]);

/** URLs by key, oldest first. An empty one stands for a file that has no thumbnail. */
const remembered = new Map<string, string>();
let rememberedCharacters = 0;

export const rememberedUrl = (wanted: Wanted): string | undefined => remembered.get(keyOf(wanted));

function remember(wanted: Wanted, pngBase64: string | undefined): string {
  const [key, url] = [keyOf(wanted), pngBase64 ? `data:image/png;base64,${pngBase64}` : ''];
  if (remembered.has(key)) return url;
  remembered.set(key, url);
  rememberedCharacters += key.length + url.length;
  for (const [oldKey, oldUrl] of remembered) {
    if (rememberedCharacters <= MAX_REMEMBERED_CHARACTERS) break;
    remembered.delete(oldKey);
    rememberedCharacters -= oldKey.length + oldUrl.length;
  }
  return url;
}

/** Undefined for a file that is empty or too large. A link's size says nothing, so the file's own is checked here. */
async function read(location: Location, signal: AbortSignal) {
  const parts: Blob[] = [];
  let original: Original | undefined;
  for await (const piece of thumbnails.stream('read', location, signal)) {
    ({ original } = piece);
    if (original.sizeBytes > MAX_PICTURE_BYTES) return undefined;
    parts.push(new Blob([piece.bytes]));
  }
  return original && { original, picture: new Blob(parts, { type: mediaTypeOf(location) ?? '' }) };
}

/** Only a picture's own fault is stored as a failure. A read that failed, or a scaler that was silent, may not recur. */
async function make({ item, sidePx: wantedPx }: Wanted, signal: AbortSignal): Promise<string | undefined> {
  const source = await read(item.location, signal);
  if (!source) return undefined;
  const { original, picture } = source;
  const sidePx = wantedPx < MIN_MADE_PX ? MIN_MADE_PX : wantedPx;
  try {
    const pngBase64 = await scale({ picture, sidePx });
    void (pngBase64
      ? thumbnails.call('keep', { original, sidePx, pngBase64 })
      : thumbnails.call('keepFailure', original));
    return pngBase64;
  } catch {
    return undefined;
  }
}

/** Empty if the file has none. Of a guest's film or document, another program may have left one in the cache. */
export async function thumbnailUrl(wanted: Wanted, signal: AbortSignal): Promise<string> {
  const { location, isFolder, sizeBytes } = wanted.item;
  const canMake = mediaKindOf(location) === 'image' && sizeBytes <= MAX_PICTURE_BYTES;
  if (isFolder || (!canMake && location.share !== null)) return '';
  const found = await thumbnails.call('find', { location, minPx: wanted.sidePx }, signal);
  if (found.kind === 'cached') return remember(wanted, found.pngBase64);
  if (found.kind === 'hopeless' || !canMake) return '';
  // The other pane may show the same file, and have had its turn first.
  return making.run(async () => rememberedUrl(wanted) ?? remember(wanted, await make(wanted, signal)));
}
