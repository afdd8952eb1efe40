import { normalizePath, parseLocation, type Location } from '../../../electron/ipc/contract/location';

/** As on the command line, and also `~`, a `file://` URL, and a path from the current folder of a share. */
export function readTypedLocation(text: string, current: Location, home: Location): Location {
  if (text === '~' || text.startsWith('~/')) return parseLocation(home.path + text.slice(1));
  if (text.startsWith('file:///')) return parseLocation(decodeUrlPath(text.slice('file://'.length)));
  const location = parseLocation(text);
  if (location.share !== null || text.startsWith('/')) return location;
  return { share: current.share, path: normalizePath(`${current.path}/${text}`) };
}

function decodeUrlPath(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path; // A percent sign that escapes nothing is part of the name.
  }
}
