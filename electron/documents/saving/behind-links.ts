import { FsError, ignoring } from '../../base/errors';
import { MAX_LINKS, normalizePath, parentPath } from '../../base/paths';
import type { Place } from '../../volumes/volume';
import { currentVersion, ignoringAbsence, isAsBefore, unsteady } from '../contents';

/**
 * Where the file itself is, or would be: a save must replace that, and never a link to it. `realpath` does not get past
 * a link whose file has been deleted, and sees no link at all where the host follows them.
 */
export async function behindLinks(place: Place): Promise<Place> {
  const volume = place.volume.fresh;
  for (let path = place.path, links = 0; links < MAX_LINKS; links++) {
    path = (await volume.realpath(path).catch(ignoringAbsence)) ?? path;
    const target = await volume.readlink(path).catch(ignoring('EINVAL', 'ENOENT', 'ENOSYS', 'ENOTSUP'));
    if (target === undefined) return { volume, path };
    path = normalizePath(target.startsWith('/') ? target : `${await volume.realpath(parentPath(path))}/${target}`);

    // A host that follows the link may reach another file than its text names in the share.
    const reached = await currentVersion(place);
    if (isAsBefore(reached, await currentVersion({ volume, path }))) continue;
    if (!isAsBefore(reached, await currentVersion(place))) throw unsteady(place);
    throw new FsError('EXDEV', { operation: 'save', reason: { kind: 'link-leaves-share', target } });
  }
  throw new FsError('ELOOP', { operation: 'save' });
}
