import { relative } from 'node:path';
import { FsError, stated } from '../base/errors';
import { freshly, lstatIfPresent } from '../jobs/identity';
import { freePlaceBeside } from '../jobs/names';
import { baseName, joinPath, parentPath } from '../volumes/location';
import { childPlace, formatPlace, type Place } from '../volumes/volume';

/** A link in a share is relative, so that it means the same on the host and wherever the share is mounted. */
async function linkText(folder: Place, { volume, path }: Place): Promise<string> {
  if (volume.share === null) return path;
  const entry = joinPath(await volume.realpath(parentPath(path)), baseName(path));
  return relative(await volume.realpath(folder.path), entry) || '.';
}

/** Makes a link to `source` in `folder` and gives its name, which is numbered if the source's own is taken. */
export async function linkInto(folder: Place, source: Place): Promise<string> {
  if (folder.volume.share !== source.volume.share) {
    const reason = stated('A link cannot lead into a share or out of one.', 'Copy it instead.');
    throw new FsError('EXDEV', { operation: 'link to', path: formatPlace(source), reason });
  }
  const { type } = await source.volume.lstat(source.path);
  const named = childPlace(folder, baseName(source.path));
  const link = (await lstatIfPresent(freshly(named))) ? await freePlaceBeside(named, type) : named;
  await link.volume.symlink(await linkText(folder, source), link.path);
  return baseName(link.path);
}
