// Windows has links to files and links to folders. The second kind counts as a folder in a rename.
import { DOS } from '../../shfl/protocol';
import type { Inode } from '../tree/inode';
import type { Place } from '../tree/name-cache';
import type { Walk } from '../tree/walk';

export const isFolderLink = ({ type, info }: Inode): boolean => type === 'symlink' && (info.dos & DOS.DIRECTORY) !== 0;

/** VirtualBox makes a relative link a link to a folder only if its target ends in a slash. Reading it drops that again. */
export async function linkTargetForHost(walk: Walk, { directory }: Place, target: string): Promise<string> {
  if (!walk.sb.share.isWindows || target.startsWith('/') || target.endsWith('/')) return target;
  const found = await walk.existing({ ino: directory.ino, path: target }, 'follow').catch(() => undefined);
  return found?.type === 'directory' ? `${target}/` : target;
}
