import { isSameShare } from '../settings/share-names';
import { joinPath, type Location } from '../volumes/location';
import type { ShareVolume } from '../volumes/share/share-volume';

/**
 * Where other programs find something of a share, if that is mounted for them. The path is for handing over:
 * this process serves it, and must not use it.
 */
export function mountedPath(
  ownMounts: ReadonlyMap<string, ShareVolume>,
  { share, path }: Location,
): string | undefined {
  if (share === null) return undefined;
  for (const [point, { mount }] of ownMounts) {
    // Node hands a path to another program as UTF-8, which under another `nls` may be another name.
    if (isSameShare(mount.share.name, share) && mount.names.encode(path)?.equals(Buffer.from(path)))
      return path === '/' ? point : joinPath(point, path.slice(1));
  }
  return undefined;
}
