// Shared with the renderer, so free of Node imports.
import { nameKey } from '../base/identity';
import { baseName, isWithin, joinPath, normalizePath, parentPath } from '../base/paths';

export * from '../base/paths';

/** A place on a share, or on the guest's own disk when `share` is null. `path` is absolute and normalised. */
export interface Location {
  share: string | null;
  path: string;
}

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

/** Equal for two locations that some host might take for one. */
export const keyOnAnyHost = (location: Location): string => nameKey(formatLocation(location), 'any-host');

export const childOf = ({ share, path }: Location, name: string): Location => ({ share, path: joinPath(path, name) });

export const parentOf = ({ share, path }: Location): Location => ({ share, path: parentPath(path) });

/** The last name in the path; for the root of a share, the share's name. */
export const nameOf = ({ share, path }: Location): string => baseName(path) || (share ?? '/');

export const sameLocation = (a: Location, b: Location): boolean => a.share === b.share && a.path === b.path;

/** Whether it is `outer` or lies below it, going by the text alone. */
export const liesIn = (inner: Location, outer: Location): boolean =>
  inner.share === outer.share && isWithin(outer.path, inner.path);
