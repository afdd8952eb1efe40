// Shared with the renderer, so free of Node imports.

/** A place on a share, or on the guest's own disk when `share` is null. `path` is absolute and normalised. */
export interface Location {
  share: string | null;
  path: string;
}

/** Resolves `.`, `..` and doubled slashes as text. The result is absolute and never climbs above the root. */
export function normalizePath(path: string): string {
  const names: string[] = [];
  for (const name of path.split('/')) {
    if (name === '..') names.pop();
    else if (name !== '' && name !== '.') names.push(name);
  }
  return `/${names.join('/')}`;
}

export const joinPath = (folder: string, name: string): string => (folder === '/' ? `/${name}` : `${folder}/${name}`);

/** The root is its own parent. */
export const parentPath = (path: string): string => path.slice(0, path.lastIndexOf('/')) || '/';

/** Empty for the root. */
export const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** Whether `path` is `folder` or lies below it, going by the text alone. */
export const isWithin = (folder: string, path: string): boolean =>
  path === folder || path.startsWith(folder === '/' ? folder : `${folder}/`);

/** Whether the text is one path component, which cannot lead out of its folder. */
export const isPlainName = (name: string): boolean => name !== '.' && name !== '..' && /^[^/\0]+$/.test(name);

/**
 * Reads `SHARE:/path` or a local path, which is taken from `workingFolder` unless it is absolute.
 * A colon names a share only before the first slash, so `./a:b` is local.
 */
export function parseLocation(text: string, workingFolder = '/'): Location {
  const [, share, path] = /^([^/:]+):(.*)$/s.exec(text) ?? [];
  if (share !== undefined) return { share, path: normalizePath(path ?? '') };
  return { share: null, path: normalizePath(text.startsWith('/') ? text : `${workingFolder}/${text}`) };
}

export const formatLocation = ({ share, path }: Location): string => (share === null ? path : `${share}:${path}`);

export const childOf = ({ share, path }: Location, name: string): Location => ({ share, path: joinPath(path, name) });

export const parentOf = ({ share, path }: Location): Location => ({ share, path: parentPath(path) });

/** The last name in the path; for the root of a share, the share's name. */
export const nameOf = ({ share, path }: Location): string => baseName(path) || (share ?? '/');

export const sameLocation = (a: Location, b: Location): boolean => a.share === b.share && a.path === b.path;
