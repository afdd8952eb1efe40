// How a folder is named in a sentence, so that it cannot be taken for another.
import { parentOf, sameLocation, type Location } from '../../electron/ipc/contract/location';

export type Side = 'host' | 'guest';

/** Null is the list of shares. */
export const sideOf = (location: Location | null): Side => (location?.share === null ? 'guest' : 'host');

export interface PlaceWords {
  /** `Documents`, or `2024/Documents` where a rival has the same name. */
  name: string;
  /** `on work`, `in this guest`; for a share's root, `on the host`. */
  where: string;
}

function whereOf({ share, path }: Location): string {
  if (share === null) return 'in this guest';
  return path === '/' ? 'on the host' : `on ${share}`;
}

/** The name takes in as many folders above it as tell it from each of the `rivals`. */
export function placeWords(place: Location, rivals: Location[], labelOf: (folder: Location) => string): PlaceWords {
  const where = whereOf(place);
  const trail = (folder: Location, depth: number): string =>
    depth === 1 || folder.path === '/'
      ? labelOf(folder)
      : `${trail(parentOf(folder), depth - 1).replace(/^\/$/, '')}/${labelOf(folder)}`;
  const nearby = rivals.filter((rival) => whereOf(rival) === where && !sameLocation(rival, place));
  for (let depth = 1; depth <= place.path.split('/').length; depth++) {
    const name = trail(place, depth);
    if (nearby.every((rival) => trail(rival, depth) !== name)) return { name, where };
  }
  return { name: place.path, where };
}
