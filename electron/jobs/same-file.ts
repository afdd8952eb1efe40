// Whether a source and its target are one file under two names. Moving it would then delete the only copy.
import { ignoring } from '../base/errors';
import { baseName } from '../volumes/location';
import { StagedFile } from '../volumes/staged-file';
import { childPlace, formatPlace, parentPlace, type Place } from '../volumes/volume';
import { handles } from './budget';
import { deviceOf, foldName, freshly, isSameFile, lstatIfPresent, type Examined } from './identity';
import { discardStaged } from './stage';
import type { Transfer } from './transfer-types';

async function followed(side: Examined): Promise<Examined> {
  if (side.stat.type !== 'symlink') return side;
  const { volume } = side;
  const path = await volume.realpath(side.path).catch(ignoring('ENOENT', 'ENOTDIR', 'ELOOP', 'EACCES', 'EILSEQ'));
  return path === undefined ? side : { volume, path, stat: await volume.lstat(path) };
}

/** Makes an empty file beside the target, and looks for it beside the source. */
function probe(transfer: Transfer, source: Place, target: Place): Promise<boolean> {
  return handles.run(1, async () => {
    const staged = await StagedFile.create(target, 0o600, transfer.journal.nextTemporaryName());
    try {
      return (await lstatIfPresent(freshly(childPlace(parentPlace(source), staged.name)))) !== undefined;
    } finally {
      await discardStaged(transfer, staged);
    }
  });
}

/** No inode number shows that two shares of a Windows host overlap, or that the kernel has mounted the same share. */
async function isOneEntryInDisguise(transfer: Transfer, source: Examined, target: Examined): Promise<boolean> {
  const isOneDisk = source.volume.share === target.volume.share && deviceOf(source.stat) === deviceOf(target.stat);
  if (isOneDisk || foldName(baseName(source.path)) !== foldName(baseName(target.path))) return false;
  const key = JSON.stringify([source, target].map((side) => formatPlace(parentPlace(side))));
  const answer = transfer.areOneFolder.get(key) ?? probe(transfer, source, target);
  transfer.areOneFolder.set(key, answer);
  return answer;
}

export async function isOntoItself(transfer: Transfer, source: Examined, target: Examined): Promise<boolean> {
  const areLinks = source.stat.type === 'symlink' && target.stat.type === 'symlink';
  const [from, to] = areLinks ? [source, target] : [await followed(source), await followed(target)];
  return isSameFile(from, to) || (transfer.request.kind === 'move' && isOneEntryInDisguise(transfer, from, to));
}
