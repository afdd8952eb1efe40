// Byte-range locks, by LockFileEx. They belong to a handle, and bind reads and writes too.
import { STATUS } from '../../../shfl/status';
import { refuse } from '../../refusal';
import type { Claim, HandleTable, OpenFile, RangeLock } from '../../state/handles';
import { sameFile } from '../sharing';

type Range = Pick<RangeLock, 'start' | 'end'>;

/** Whether a lock is in the way. `own` says that the handle which asks holds it. */
const BLOCKS = {
  read: (held: RangeLock, own: boolean) => held.exclusive && !own,
  write: (held: RangeLock, own: boolean) => !held.exclusive || !own,
  'lock-shared': (held: RangeLock, own: boolean) => held.exclusive && !own,
  'lock-exclusive': () => true,
};

export function checkRange(
  handles: HandleTable,
  file: Pick<Claim, 'identity'>,
  use: keyof typeof BLOCKS,
  { start, end }: Range,
): void {
  for (const open of handles.all()) {
    if (open.kind !== 'file' || open.locks.length === 0 || !sameFile(open.identity, file.identity)) continue;
    if (open.locks.some((held) => held.start < end && start < held.end && BLOCKS[use](held, open === file)))
      refuse(STATUS.FILE_LOCK_VIOLATION);
  }
}

export function lockRange(handles: HandleTable, file: OpenFile, range: RangeLock): void {
  if (!file.reads && !file.writes) refuse(STATUS.ACCESS_DENIED);
  checkRange(handles, file, range.exclusive ? 'lock-exclusive' : 'lock-shared', range);
  file.locks.push(range);
}

/** Takes one lock away, the oldest with exactly this range. */
export function unlockRange(file: OpenFile, { start, end }: Range): void {
  const index = file.locks.findIndex((held) => held.start === start && held.end === end);
  if (index < 0) refuse(STATUS.FILE_NOT_LOCKED);
  file.locks.splice(index, 1);
}
