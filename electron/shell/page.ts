// The page's own files, served from a scheme of their own under a strict content security policy.
import { randomUUID } from 'node:crypto';
import { createRequire } from 'node:module';
import { extname, join } from 'node:path';
import { protocol, type CustomScheme } from 'electron';
import { SCALER_URL } from '../ipc/contract/scaler';
import { normalizePath } from '../volumes/location';
import { isElectron25 } from './compatibility';
import type { Scheme } from './feature';

export const PAGE_URL = 'gangway://app/index.html';

/** The build writes this wherever the nonce goes. */
const NONCE_PLACEHOLDER = 'GANGWAY_NONCE';

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

// The build turns every import of fs into Electron's `original-fs`, which cannot see into the app's own archive.
const archiveAwareFs = createRequire(import.meta.url)('node:fs') as typeof import('node:fs');

/** Node gives every URL of a custom scheme the origin "null", so put it together from the parts. */
function originOf(text: string): string {
  const url = new URL(text, 'invalid://');
  return `${url.protocol}//${url.host}`;
}

export const isPageUrl = (text: string): boolean => originOf(text) === originOf(PAGE_URL);

/** The scaler gets its pictures from the page, and can fetch none itself. */
const SCALER_POLICY = `default-src 'none'; script-src 'self'; img-src blob: data:; frame-ancestors ${originOf(PAGE_URL)}`;

/** Only styles take the nonce: the editor writes its own. */
function policy(nonce: string, others: readonly Scheme[]): string {
  const schemes = (directive: Scheme['allowedAs'][number]): string[] =>
    others.filter(({ allowedAs }) => allowedAs.includes(directive)).map(({ scheme }) => `${scheme}:`);
  return Object.entries({
    'default-src': ["'none'"],
    'script-src': ["'self'"],
    'style-src': ["'self'", `'nonce-${nonce}'`],
    'img-src': ["'self'", 'data:', ...schemes('img-src')],
    'media-src': schemes('media-src'),
    'frame-src': [originOf(SCALER_URL)],
    'base-uri': ["'none'"],
    'form-action': ["'none'"],
    'frame-ancestors': ["'none'"],
  })
    .map(([directive, sources]) => [directive, ...sources].join(' '))
    .join('; ');
}

/** With `codeCache`, which Electron 25 ignores, Chromium keeps what it has compiled of the page. */
export const PAGE_SCHEME: CustomScheme = {
  scheme: new URL(PAGE_URL).protocol.slice(0, -1),
  privileges: { standard: true, secure: true, codeCache: true },
};

interface Answer {
  statusCode: number;
  headers: Record<string, string>;
  data: Buffer<ArrayBuffer>;
}

/** The files are our own and small. A turn through the thread pool for each step would only hold up the start. */
function readOwnFile(path: string): Buffer<ArrayBuffer> | undefined {
  try {
    return archiveAwareFs.readFileSync(path);
  } catch {
    return undefined;
  }
}

function answer(url: string, folder: string, others: readonly Scheme[]): Answer {
  const path = join(folder, normalizePath(new URL(url).pathname));
  const mediaType = MEDIA_TYPES[extname(path)];
  const isScaler = originOf(url) === originOf(SCALER_URL);
  const bytes = mediaType && (isScaler || isPageUrl(url)) && readOwnFile(path);
  if (!bytes) return { statusCode: 404, headers: {}, data: Buffer.alloc(0) };
  const nonce = randomUUID();
  return {
    statusCode: 200,
    headers: {
      'Content-Type': mediaType,
      'Content-Security-Policy': isScaler ? SCALER_POLICY : policy(nonce, others),
      'X-Content-Type-Options': 'nosniff',
    },
    data: extname(path) === '.html' ? Buffer.from(bytes.toString().replaceAll(NONCE_PLACEHOLDER, nonce)) : bytes,
  };
}

/** `others` are the schemes from which the page may load something. */
export function servePage(folder: string, others: readonly Scheme[]): void {
  const { scheme } = PAGE_SCHEME;
  if (isElectron25()) {
    // There the first `Response` compiles all of Node's fetch, for 30 ms in which the page waits.
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- only later versions lose it
    protocol.registerBufferProtocol(scheme, ({ url }, respond) => respond(answer(url, folder, others)));
    return;
  }
  protocol.handle(scheme, ({ url }) => {
    const { statusCode, headers, data } = answer(url, folder, others);
    return new Response(data, { status: statusCode, headers });
  });
}
