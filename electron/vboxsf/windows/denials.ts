// Windows answers ACCESS_DENIED to a removal or a rename when the entry is read-only, when it or something below it is
// open, when a folder is in the way, and when permission is lacking. Further calls tell these apart.
import { FsError, hasCode, stated } from '../../base/errors';
import type { Version } from '../../base/identity';
import { CREATE } from '../../shfl/protocol';
import { STATUS } from '../../shfl/status';
import { versionOf } from '../attributes';
import { stale } from '../names';
import type { RemoteShare } from '../remote/remote-share';
import type { Superblock } from '../superblock';
import type { Inode } from '../tree/inode';
import { isReadOnly, whileWritable } from './read-only';

const OPEN_BELOW = stated(
  'A program has something in the folder open, and Windows renames no folder that is in use.',
  'Close that program and try again. If there is none, check who may change the folder on the host.',
);

export const isWindowsDenial = (share: RemoteShare, error: unknown): error is FsError =>
  share.isWindows && error instanceof FsError && error.status === STATUS.ACCESS_DENIED;

/**
 * Runs the call that removes or replaces `victim`, and gives it the version by which to judge a lost answer. `seen` is
 * undefined for a hidden name of our own. The caller holds the name's lock, and has no handle on the victim.
 */
export async function destroyEntry(
  sb: Superblock,
  victim: Inode,
  seen: Version | undefined,
  destroy: (seen: Version | undefined) => Promise<void>,
): Promise<void> {
  const { share, names } = sb;
  try {
    return await destroy(seen);
  } catch (error) {
    if (!isWindowsDenial(share, error)) throw error;
    const path = names.pathOf(victim);
    const found = await share.lookup(path);
    // A folder may have come into the way. The call starts again, and finds it.
    if (!found || !victim.isSameObject(found)) throw stale();
    // Opening a link would reach its target.
    if (victim.type === 'symlink' || !isReadOnly(found)) throw await explainDenial(share, victim, path, error);
    await whileWritable(sb, victim, seen ?? versionOf(found), destroy).catch(async (again: unknown) => {
      throw isWindowsDenial(share, again) ? await explainDenial(share, victim, path, again) : again;
    });
  }
}

/** For a rename that replaces nothing. */
export const explainDeniedMove = ({ type }: Inode, denial: FsError): FsError =>
  type === 'directory' ? denial.with({ reason: OPEN_BELOW }, 'EBUSY') : denial.with({ outlook: 'may-pass' });

export async function explainDeniedWrite({ share, names }: Superblock, file: Inode, denial: FsError): Promise<FsError> {
  const found = await share.lookup(names.pathOf(file));
  return found && isReadOnly(found) ? denial.with({ reason: { kind: 'read-only-attribute' } }) : denial;
}

/** Even if nobody has it open now, somebody may have had a moment ago, or hold it in a way that cannot be seen. */
async function explainDenial(share: RemoteShare, victim: Inode, path: string, denial: FsError): Promise<FsError> {
  return victim.type === 'file' && (await isOpenElsewhere(share, path))
    ? denial.with({ reason: { kind: 'host-busy' } }, 'ETXTBSY')
    : denial.with({ outlook: 'may-pass' });
}

/** An open that shares nothing is refused beside any handle that reads or writes. */
async function isOpenElsewhere(share: RemoteShare, path: string): Promise<boolean> {
  try {
    const lease = await share.open(path, CREATE.READ | CREATE.DENY_READ | CREATE.DENY_WRITE);
    await lease.table.close(lease);
    return false;
  } catch (error) {
    return hasCode(error, 'ETXTBSY');
  }
}
