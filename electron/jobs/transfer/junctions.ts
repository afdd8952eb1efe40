// A junction cannot be made anew, since the host does not tell where it leads. So a copy takes what it holds, as a folder.
// A move by copying leaves it where it is: what it holds lies elsewhere, and is not the move's to take.
import { ignoring } from '../../base/errors';
import { isSameFile } from '../../base/identity';
import { locationOfSlot } from '../../volumes/folder';
import { parentPlace, withFolder, type FileInfo, type Place } from '../../volumes/volume';
import { toPlanEntry } from '../plan/plan-entries';
import { refusal } from '../work/failures';
import { planUnlessNested } from './nesting';
import type { Pair, Transfer } from './transfer';

/** A tree that pnpm made holds thousands, and one warning does for all. */
const warned = new WeakSet<Transfer>();

/** Whether it leads to a folder that it lies in. Times may agree by chance, so it must also be found again behind itself. */
async function leadsUpwards(place: Place, junction: FileInfo, target: FileInfo): Promise<boolean> {
  const { volume, path } = place;
  for (let above = place; above.path !== '/';) {
    above = parentPlace(above);
    if (!isSameFile(target, await volume.stat(above.path))) continue;
    const wayDown = above.path === '/' ? path : path.slice(above.path.length);
    const again = await volume.lstat(path + wayDown).catch(ignoring('ENOENT', 'ENOTDIR'));
    if (again?.isJunction && again.btimeNs === junction.btimeNs) return true;
  }
  return false;
}

/** Says whether the entry is done with. */
export async function copyJunction(
  transfer: Transfer,
  pair: Pair,
  junction: FileInfo,
  copyFolder: (contents: Pair) => Promise<boolean>,
): Promise<boolean> {
  const { job, request } = transfer;
  const location = locationOfSlot(pair.source);
  const skip = (cause: string, remedy: string): boolean => {
    job.tally.skip(refusal('EPERM', request.kind, location, cause, remedy));
    return false;
  };
  if (pair.moves) {
    const cause = 'It is a junction, which cannot leave its disk. It stays, and what it leads to was not touched.';
    return skip(cause, 'Copy it to get what it holds, or delete it.');
  }
  const place = await job.resolve(location);
  const target = await place.volume.fresh.stat(place.path).catch(ignoring('ENOENT'));
  if (!target) return skip('It is a junction that leads nowhere.', 'There is nothing in it to copy.');
  if (await leadsUpwards(place, junction, target))
    return skip('It is a junction to a folder that it lies in.', 'A copy of what it holds would never end.');

  return withFolder(place, async (folder) => {
    const entry = toPlanEntry({ name: pair.entry.name, stat: folder.info });
    const contents = { ...pair, entry, source: { folder, name: '.' }, top: undefined };
    await planUnlessNested(transfer, contents);
    const isWhole = await copyFolder(contents);
    if (isWhole && !warned.has(transfer)) {
      warned.add(transfer);
      const cause = 'It is a junction, so what it holds was copied as a folder. The same goes for any others.';
      job.tally.warn(refusal('ENOTSUP', 'copy as a link', location, cause, 'Make the links anew if you need them.'));
    }
    return isWhole;
  });
}
