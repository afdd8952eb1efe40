import { isWithin, type Location } from '../../electron/ipc/contract/location';
import { isSameShare } from '../../electron/ipc/contract/share-names';

const onOneDisk = ({ share: a }: Location, { share: b }: Location): boolean =>
  a === null || b === null ? a === b : isSameShare(a, b);

/** The innermost of the places that holds the location. Of equal ones, the first. */
export const placeHolding = (location: Location, places: Location[]): Location | undefined =>
  places
    .filter((place) => onOneDisk(place, location) && isWithin(place.path, location.path))
    .sort((a, b) => b.path.length - a.path.length)[0];
