import { relative } from 'node:path';
import { FsError, stated } from '../base/errors';
import { freeNameIn } from '../jobs/work/names';
import { baseName, joinPath, parentPath } from '../volumes/location';
import { formatPlace, withFolder, type Place } from '../volumes/volume';

/** The text of a link, or words in its place for a junction, which has none. */
export async function targetToShow({ volume, path }: Place): Promise<string> {
  return (await volume.lstat(path)).isJunction ? 'a folder on the host (junction)' : volume.readlink(path);
}

/** A link in a share is relative, so that it means the same on the host and wherever the share is mounted. */
async function linkText(folder: Place, { volume, path }: Place): Promise<string> {
  if (volume.capabilities.guestPaths) return path;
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
  const text = await linkText(folder, source);
  return withFolder(folder, async (entered) => {
    const own = baseName(source.path) || '.';
    const name = (await entered.look(own)) ? await freeNameIn(entered, own, type) : own;
    await entered.symlink(text, name);
    return name;
  });
}
