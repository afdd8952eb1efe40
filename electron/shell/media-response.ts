// Answers for the media scheme. A body is read slice by slice as Chromium asks for it, with no file held open
// in between, so a player that is paused or thrown away costs nothing and keeps nothing busy.
import { isUnchanged } from '../base/identity';
import { MAX_SLICE_BYTES, type MediaSlice } from '../ipc/contract/media';
import { locationOfMediaUrl, mediaTypeOf } from '../ipc/contract/media-url';
import { explainWhole } from '../ipc/server';
import type { Location } from '../volumes/location';

export type ReadSlice = (slice: { location: Location; offset: number; maxBytes: number }) => Promise<MediaSlice>;

/** An SVG cannot run script as a picture. The policy keeps it so should one ever be loaded as a page. */
const INERT = {
  'Content-Security-Policy': "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:",
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
};

const STATUS_BY_CODE: Partial<Record<string, number>> = { ENOENT: 404, EACCES: 403, EPERM: 403 };

const refuse = (status: number, headers = {}): Response =>
  new Response(null, { status, headers: { ...INERT, ...headers } });

/** `end` is exclusive. Undefined means the whole file, which is also the answer to a header that is not understood. */
function parseRange(header: string | null, sizeBytes: number): { start: number; end: number } | undefined {
  const [, first = '', last = ''] = /^bytes=(\d*)-(\d*)$/i.exec(header ?? '') ?? [];
  if (first === '') return last === '' ? undefined : { start: Math.max(0, sizeBytes - Number(last)), end: sizeBytes };
  if (last === '') return { start: Number(first), end: sizeBytes };
  return Number(last) < Number(first)
    ? undefined
    : { start: Number(first), end: Math.min(Number(last) + 1, sizeBytes) };
}

async function serve(request: Request, location: Location, mediaType: string, read: ReadSlice): Promise<Response> {
  const { version } = await read({ location, offset: 0, maxBytes: 0 });
  const { sizeBytes } = version;
  const range = parseRange(request.headers.get('Range'), sizeBytes);
  const { start, end } = range ?? { start: 0, end: sizeBytes };
  if (range && start >= end) return refuse(416, { 'Content-Range': `bytes */${sizeBytes}` });

  let offset = start;
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      if (offset === end) return controller.close();
      const slice = await read({ location, offset, maxBytes: Math.min(MAX_SLICE_BYTES, end - offset) });
      if (!isUnchanged(version, slice.version) || slice.bytes.length === 0)
        throw new Error('The file changed while it was read');
      offset += slice.bytes.length;
      controller.enqueue(slice.bytes);
    },
  });
  return new Response(body, {
    status: range ? 206 : 200,
    headers: {
      ...INERT,
      'Content-Type': mediaType,
      'Content-Length': String(end - start),
      'Accept-Ranges': 'bytes',
      ...(range && { 'Content-Range': `bytes ${start}-${end - 1}/${sizeBytes}` }),
    },
  });
}

export async function mediaResponse(request: Request, read: ReadSlice): Promise<Response> {
  if (request.method !== 'GET') return refuse(405, { Allow: 'GET' });
  const location = locationOfMediaUrl(request.url);
  const mediaType = mediaTypeOf(location);
  if (!mediaType) return refuse(415);
  try {
    return await serve(request, location, mediaType, read);
  } catch (error) {
    return refuse(STATUS_BY_CODE[explainWhole(error).code] ?? 500);
  }
}
