// How the page names a picture, sound or film to the shell. Both sides run this.
import { baseName, normalizePath, type Location } from './location';

export const MEDIA_SCHEME = 'gangway-media';

/** What Chromium can show or play. Nothing else is served, so no file can come back as a page or a script. */
const MEDIA_TYPES = new Map(
  Object.entries({
    apng: 'image/apng',
    avif: 'image/avif',
    bmp: 'image/bmp',
    gif: 'image/gif',
    ico: 'image/x-icon',
    jpeg: 'image/jpeg',
    jpg: 'image/jpeg',
    png: 'image/png',
    svg: 'image/svg+xml',
    webp: 'image/webp',
    aac: 'audio/aac',
    flac: 'audio/flac',
    m4a: 'audio/mp4',
    mp3: 'audio/mpeg',
    oga: 'audio/ogg',
    ogg: 'audio/ogg',
    opus: 'audio/ogg',
    wav: 'audio/wav',
    m4v: 'video/mp4',
    mkv: 'video/x-matroska',
    mov: 'video/mp4',
    mp4: 'video/mp4',
    ogv: 'video/ogg',
    webm: 'video/webm',
  }),
);

export type MediaKind = 'image' | 'audio' | 'video';

export const mediaTypeOf = ({ path }: Location): string | undefined =>
  MEDIA_TYPES.get(/.\.([^.]+)$/s.exec(baseName(path))?.[1]?.toLowerCase() ?? '');

export const mediaKindOf = (location: Location) => mediaTypeOf(location)?.split('/')[0] as MediaKind | undefined;

/** Chromium keeps pictures by their URL, so `version` must change when the file does. A URL's host has no case. */
export function mediaUrl({ share, path }: Location, version: string): string {
  const query = new URLSearchParams({ ...(share === null ? {} : { share }), path, version });
  return `${MEDIA_SCHEME}://file/?${query.toString()}`;
}

export function locationOfMediaUrl(url: string): Location {
  const { searchParams } = new URL(url);
  return { share: searchParams.get('share'), path: normalizePath(searchParams.get('path') ?? '') };
}
