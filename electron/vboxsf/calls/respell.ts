// A rename that changes only the case or the Unicode form of a name, on a disk to which the two are one.
import { randomBytes } from 'node:crypto';
import { hasCode } from '../../base/errors';
import { isSameName } from '../../base/identity';
import type { Inode } from '../tree/inode';
import type { Place } from '../tree/name-cache';
import { storedNamesIn } from '../tree/stored-names';
import type { Walk } from '../tree/walk';

/** Whether `target` is only another spelling of the inode's name. The caller holds both names. */
export async function isRespelling(walk: Walk, inode: Inode, source: Place, target: Place): Promise<boolean> {
  const { names } = walk.sb;
  if (source.directory !== target.directory || source.name === target.name) return false;
  if (!isSameName(source.name, target.name, 'any-host')) return false;
  names.doubt(target);
  const isOneEntry = names.peek(target)?.inode === inode || (await walk.lookupLocked(target)) === inode;
  if (isOneEntry && inode.dentry) names.respell(inode.dentry, source.name);
  return isOneEntry;
}

/**
 * Some disks refuse such a rename, and others report success and keep the old spelling. It then goes by way of a third
 * name. `moveTo` never replaces, so the data is safe whatever the host makes of it.
 */
export async function respell(
  { sb }: Walk,
  source: Place,
  target: Place,
  moveTo: (place: Place) => Promise<void>,
): Promise<void> {
  try {
    await moveTo(target);
    if ((await storedNamesIn(sb, target.directory)).includes(target.name)) return;
  } catch (error) {
    if (!hasCode(error, 'EEXIST')) throw error;
  }
  await moveTo({ directory: source.directory, name: `renaming-${randomBytes(5).toString('hex')}` });
  try {
    await moveTo(target);
  } catch (error) {
    await moveTo(source);
    throw error;
  }
}
