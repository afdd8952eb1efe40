// What has happened to an entry between two sights of it.
import { changeBetween, isSameFile, isUnchanged, withoutCtime } from '../../base/identity';
import { NS_PER_S } from '../../base/units';
import type { Stat } from '../types';

interface Named {
  name: string;
  stat: Stat;
}

/** `stat` is the entry as it is now, except for one that was removed. */
export type FolderEvent = Named &
  (
    | { kind: 'created' | 'removed' | 'modified' | 'attributes' }
    /** Another object has the name. It came `from` a name in this folder, or from one that was never seen. */
    | { kind: 'moved-in'; from: Named | undefined; replaced: Stat | undefined }
  );

export interface Sight {
  stat: Stat;
  /** The guest has changed it, and the host has not yet told the times that this gave it. */
  isRough: boolean;
}

/** On such a disk, FAT for one, a second edit of the same size within two seconds leaves no trace. */
export const hasCoarseTimes = ({ type, mtimeNs, ctimeNs }: Stat): boolean =>
  type === 'file' && mtimeNs % NS_PER_S === 0n && (ctimeNs <= 0n || ctimeNs % NS_PER_S === 0n);

const hasSameRights = (a: Stat, b: Stat): boolean =>
  a.mode === b.mode && a.hostMode === b.hostMode && a.uid === b.uid && a.gid === b.gid;

/** For one object that has kept its name. A folder's times only tell of its entries. */
export function changesOf({ stat: before, isRough }: Sight, now: Stat): ('modified' | 'attributes')[] {
  const roughly = before.type !== 'file' || before.sizeBytes === now.sizeBytes ? 'none' : 'changed';
  const change = isRough ? roughly : changeBetween(before, now);
  const isModified = change === 'changed' && now.type === 'file';
  // This is how `touch` leaves a file. So does an edit that is read at once, which is why both are told.
  const hasNewTimes = isModified && before.sizeBytes === now.sizeBytes && now.atimeNs === now.mtimeNs;
  const hasNewAttributes = !hasSameRights(before, now) || hasNewTimes || (change !== 'none' && !isModified);
  return [...(isModified ? ['modified' as const] : []), ...(hasNewAttributes ? ['attributes' as const] : [])];
}

/** `isRemembered` says whether the engine still has an inode. One that it has evicted comes back with a new number. */
export function isSameEntry(before: Stat, now: Stat, isRemembered: (ino: number) => boolean): boolean {
  if (before.type !== now.type) return false;
  return before.ino === now.ino || (!isRemembered(before.ino) && isSameFile(before, now));
}

/**
 * The events for the names that have lost an object and those that have got one, in an order in which they could have
 * happened. A folder that is renamed counts as removed and created, since it becomes a new inode to the guest.
 */
export function eventsOfNames(left: Map<string, Stat>, arrived: Map<string, Stat>): FolderEvent[] {
  const keyOf = ({ type, sizeBytes, mtimeNs, hostId }: Stat) => `${type} ${sizeBytes} ${mtimeNs} ${hostId?.inode}`;
  const vacated = new Map<string, Named>();
  for (const [name, stat] of left)
    if (stat.type !== 'directory' && !arrived.has(name)) vacated.set(keyOf(stat), { name, stat });

  const removed = new Map(left);
  const arrivals = [...arrived].map(([name, stat]): FolderEvent => {
    const source = vacated.get(keyOf(stat));
    const from = source && isUnchanged(withoutCtime(source.stat), stat) ? source : undefined;
    const former = left.get(name);
    const replaced = former?.type === stat.type && stat.type !== 'directory' ? former : undefined;
    if (from && vacated.delete(keyOf(stat))) removed.delete(from.name);
    if (replaced) removed.delete(name);
    return (from ?? replaced) ? { kind: 'moved-in', name, stat, from, replaced } : { kind: 'created', name, stat };
  });
  return [...[...removed].map(([name, stat]): FolderEvent => ({ kind: 'removed', name, stat })), ...arrivals];
}
