import { baseName, type Location } from '../volumes/location';
import { childPlace, formatPlace, locationOf, parentPlace, type Place, type Resolve } from '../volumes/volume';

/** Finds an entry by the real path of its folder, so that two ways to one place compare equal. */
export type Locate = (location: Location) => Promise<Place>;

/** It remembers the folders, so make one for each job. */
export function locator(resolve: Resolve): Locate {
  const folders = new Map<string, Promise<Place>>();

  // The real path of a guest folder may turn out to lie inside our own mount.
  const findFolder = async ({ volume, path }: Place): Promise<Place> =>
    resolve(locationOf({ volume, path: await volume.realpath(path) }));

  return async (location) => {
    const place = await resolve(location);
    if (place.path === '/') return place;
    const parent = parentPlace(place);
    const key = formatPlace(parent);
    const folder = folders.get(key) ?? findFolder(parent);
    folders.set(key, folder);
    return childPlace(await folder, baseName(place.path));
  };
}
