// The page's own files, served from a scheme of their own under a strict content security policy.
import { randomUUID } from 'node:crypto';
import { createRequire } from 'node:module';
import { extname, join } from 'node:path';
import { SCALER_URL } from '../ipc/contract/scaler';
import { normalizePath } from '../volumes/location';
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
  const { protocol, host } = new URL(text, 'invalid://');
  return `${protocol}//${host}`;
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

export function pageScheme(folder: string, others: readonly Scheme[]): Scheme {
  return {
    scheme: new URL(PAGE_URL).protocol.slice(0, -1),
    privileges: { standard: true, secure: true },
    allowedAs: [],
    async handle({ url }) {
      const path = join(folder, normalizePath(new URL(url).pathname));
      const mediaType = MEDIA_TYPES[extname(path)];
      const isScaler = originOf(url) === originOf(SCALER_URL);
      const text =
        mediaType &&
        (isScaler || isPageUrl(url)) &&
        (await archiveAwareFs.promises.readFile(path, 'utf8').catch(() => ''));
      if (!text) return new Response(null, { status: 404 });
      const nonce = randomUUID();
      return new Response(extname(path) === '.html' ? text.replaceAll(NONCE_PLACEHOLDER, nonce) : text, {
        headers: {
          'Content-Type': mediaType,
          'Content-Security-Policy': isScaler ? SCALER_POLICY : policy(nonce, others),
          'X-Content-Type-Options': 'nosniff',
        },
      });
    },
  };
}
