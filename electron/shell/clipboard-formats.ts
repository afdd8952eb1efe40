// How file managers put files on the clipboard.
import { hostname } from 'node:os';
import { FsError, stated } from '../base/errors';
import type { Operation } from '../ipc/contract/transfers';
import { normalizePath } from '../volumes/location';

/** Nautilus and Thunar: `copy` or `cut`, then a URI on each line. Nautilus refuses a final newline. */
export const GNOME_FILES = 'x-special/gnome-copied-files';
/** Dolphin, and most programs that take files. */
export const URI_LIST = 'text/uri-list';
/** Dolphin: `1` if the URIs were cut. */
const KDE_CUT = 'application/x-kde-cutselection';

export type Format = typeof GNOME_FILES | typeof URI_LIST | typeof KDE_CUT;
export const FORMATS: Format[] = [GNOME_FILES, URI_LIST, KDE_CUT];

export type Contents = Partial<Record<Format, string>>;

export interface FileList {
  operation: Operation;
  paths: string[];
}

const uriOf = (path: string): string => `file://${path.split('/').map(encodeURIComponent).join('/')}`;

export function writeFileList({ operation, paths }: FileList): Required<Contents> {
  const uris = paths.map(uriOf);
  const isCut = operation === 'move';
  return {
    [GNOME_FILES]: [isCut ? 'cut' : 'copy', ...uris].join('\n'),
    [URI_LIST]: uris.map((uri) => `${uri}\r\n`).join(''),
    [KDE_CUT]: isCut ? '1' : '0',
  };
}

/** Not by `URL`, which drops tabs, turns backslashes into slashes and ends the path at a `#` that a program left bare. */
function pathOf(uri: string): string | FsError {
  const site = { operation: 'paste', path: uri };
  const [, host = '', escaped] = /^file:(?:\/\/([^/]*)|(?!\/\/))(\/.*)$/is.exec(uri) ?? [];
  if (escaped === undefined || !['', 'localhost', hostname().toLowerCase()].includes(host.toLowerCase())) {
    const reason = stated("It is not a file on the guest's own disk.", 'Copy it to a folder of the guest first.');
    return new FsError('ENOTSUP', { ...site, reason });
  }
  if (/%2f|%00|\0/i.test(escaped)) {
    return new FsError('EINVAL', { ...site, reason: stated('A name cannot hold a slash or a NUL.', 'Copy it again.') });
  }
  try {
    return normalizePath(escaped.replaceAll(/(%[\da-f]{2})+/gi, (bytes) => decodeURIComponent(bytes)));
  } catch {
    return new FsError('EILSEQ', site);
  }
}

/** Some programs count the NUL that ends a C string. */
const linesOf = (text = ''): string[] =>
  text
    .replace(/\0$/, '')
    .split(/\r?\n/)
    .filter((line) => line !== '' && !line.startsWith('#'));

/** Undefined if the clipboard holds no files. */
export function readFileList(contents: Contents): (FileList & { problems: FsError[] }) | undefined {
  const [verb, ...gnomeUris] = linesOf(contents[GNOME_FILES]);
  const isGnome = verb === 'copy' || verb === 'cut';
  const found = (isGnome ? gnomeUris : linesOf(contents[URI_LIST])).map(pathOf);
  if (found.length === 0) return undefined;
  const isCut = isGnome ? verb === 'cut' : contents[KDE_CUT]?.startsWith('1');
  return {
    operation: isCut ? 'move' : 'copy',
    paths: [...new Set(found.filter((path) => typeof path === 'string'))],
    problems: found.filter((path) => path instanceof FsError),
  };
}
