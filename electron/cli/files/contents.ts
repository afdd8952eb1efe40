// `cp -r DIR/. .` A job merges no folder into one that holds it, since that could overwrite what it has yet to copy.
// So the entries are named one by one, and the job refuses only one that would really land on the way to DIR.
import { ignoring } from '../../base/errors';
import type { TransferItem } from '../../jobs/types';
import { listWithinLimit } from '../../jobs/work/limits';
import { childOf, sameLocation } from '../../volumes/location';
import { isSameByAttributes } from '../../volumes/same-place';
import { locationOf, parentPlace, type Place } from '../../volumes/volume';

const real = async ({ volume, path }: Place): Promise<Place> => ({ volume, path: await volume.realpath(path) });

const sideAt = async ({ volume, path }: Place) => ({ info: await volume.stat(path), capabilities: volume.capabilities });

/** Whether `inner` lies below `outer`. The way may differ: one through a share, the other through a mount of it. */
export async function liesBelow(inner: Place, outer: Place): Promise<boolean> {
  const [outerLocation, outerSide] = [locationOf(await real(outer)), await sideAt(outer)];
  for (let above = await real(inner); above.path !== '/'; ) {
    above = parentPlace(above);
    if (sameLocation(locationOf(above), outerLocation)) return true;
    const side = await sideAt(above).catch(ignoring('EACCES', 'EPERM'));
    if (side && isSameByAttributes(side, outerSide)) return true;
  }
  return false;
}

/** An item for each entry of `source`, and the names that could not be listed. */
export async function contentsOf(source: Place, target: Place) {
  const [from, into] = [locationOf(source), locationOf(target)];
  const batches = [];
  for await (const batch of listWithinLimit(source)) batches.push(batch);
  const toItem = ({ name }: { name: string }): TransferItem => ({
    source: childOf(from, name),
    target: childOf(into, name),
  });
  return {
    items: batches.flatMap(({ entries }) => entries.map(toItem)),
    problems: batches.flatMap(({ problems }) => problems),
  };
}
