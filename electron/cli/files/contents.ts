// `cp -r DIR/. .` A job merges no folder into one that holds it, since that could overwrite what it has yet to copy.
// So the entries are named one by one, and the job refuses only one that would really land on the way to DIR.
import type { Workspace } from '../../app/workspace';
import { ignoring } from '../../base/errors';
import type { TransferItem } from '../../jobs/types';
import { listWithinLimit } from '../../jobs/work/limits';
import { childOf, sameLocation } from '../../volumes/location';
import { isSameByAttributes } from '../../volumes/same-place';
import { locationOf, parentPlace, type Place } from '../../volumes/volume';
import { reportLeftOut } from '../output/terminal';

const real = async ({ volume, path }: Place): Promise<Place> => ({ volume, path: await volume.realpath(path) });

const sideAt = async ({ volume, path }: Place) => ({
  info: await volume.stat(path),
  capabilities: volume.capabilities,
});

/** Whether `inner` lies below `outer`. The way may differ: one through a share, the other through a mount of it. */
async function liesBelow(inner: Place, outer: Place): Promise<boolean> {
  const [outerLocation, outerSide] = [locationOf(await real(outer)), await sideAt(outer)];
  for (let above = await real(inner); above.path !== '/';) {
    above = parentPlace(above);
    if (sameLocation(locationOf(above), outerLocation)) return true;
    const side = await sideAt(above).catch(ignoring('EACCES', 'EPERM'));
    if (side && isSameByAttributes(side, outerSide)) return true;
  }
  return false;
}

/** The items that copy `DIR/.`: the folder itself, unless it lies below the target. */
export async function copyOfContents({ resolve }: Workspace, item: TransferItem): Promise<TransferItem[]> {
  const [source, target] = [await resolve(item.source), await resolve(item.target)];
  if (!(await liesBelow(source, target).catch(ignoring('ENOENT')))) return [item];
  const items: TransferItem[] = [];
  for await (const { entries, problems } of listWithinLimit(source)) {
    // An entry that cannot be named fails the operand, or the copy would pass for whole.
    const problem = problems.find(({ reason }) => reason?.kind !== 'unspellable');
    if (problem) throw problem;
    reportLeftOut(problems);
    for (const { name } of entries)
      items.push({ source: childOf(item.source, name), target: childOf(item.target, name) });
  }
  return items;
}
