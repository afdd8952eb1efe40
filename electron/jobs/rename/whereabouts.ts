// Finding an entry again, after a rename whose outcome is not known or after time has passed.
import { isSameFile, isUnchanged, mayBeOfOneType, withoutCtime, type Version } from '../../base/identity';
import type { Folder } from '../../volumes/folder';
import type { RenamingEntry } from '../journal/renaming';

/** A restart may give the disk another number, and all that is compared here lies in one folder. */
export const onDiskOf = (recorded: Version, { hostId }: Version): Version =>
  recorded.hostId && hostId ? { ...recorded, hostId: { ...recorded.hostId, device: hostId.device } } : recorded;

/** Whether the name is neither of the entry's own, but the one under which it waits. */
export const isWaitingName = ({ oldName, newName }: RenamingEntry, name: string): boolean =>
  name !== oldName && name !== newName;

const isItself = ({ seen }: RenamingEntry, found: Version): boolean => isSameFile(onDiskOf(seen, found), found);

/** As for any undo, a file that has been saved over is still the user's document. Another folder is not their folder. */
function passesFor(entry: RenamingEntry, found: Version): boolean {
  if (entry.isLost) return isUnchanged(onDiskOf(entry.seen, found), found);
  return found.type === 'directory' ? isItself(entry, found) : mayBeOfOneType(entry.seen, found);
}

/** Names decide where they can, since a Windows host tells no inode numbers, and hard links share theirs. */
function hasArrived(entry: RenamingEntry, nextName: string, here: Version | undefined, there: Version): boolean {
  if (isWaitingName(entry, nextName)) return isItself(entry, there) || !(here && isItself(entry, here));
  if (isWaitingName(entry, entry.name)) return !here;
  return isItself(entry, there) && !(here && isItself(entry, here));
}

/** Brings the entry's name and version up to date, or marks it as lost. */
export async function locate(folder: Folder, entry: RenamingEntry): Promise<void> {
  const { nextName } = entry;
  let found = await folder.look(entry.name);
  const there = nextName === undefined ? undefined : await folder.look(nextName);
  if (nextName !== undefined && there && hasArrived(entry, nextName, found, there))
    [entry.name, found] = [nextName, there];
  entry.nextName = undefined;
  if (found && passesFor(entry, found)) Object.assign(entry, { seen: withoutCtime(found), isLost: undefined });
  else entry.isLost = true;
}
