// The few entries of a listing that need calls of their own: files that a Windows host has listed otherwise than they
// are known (hearsay.ts), and files that may be stored links. They are asked about together, when their batch is wanted.
import { hasCode, type FsError } from '../../base/errors';
import { allFinished, Semaphore } from '../../base/semaphore';
import type { Superblock } from '../superblock';
import type { DirBatch, DirEntry, Stat, Where } from '../types';
import type { Walk } from './walk';

const ENTRIES_AT_ONCE = 16;

const isInDoubt = ({ names, storedLinks }: Superblock, { stat }: DirEntry): boolean =>
  (names.byNumber(stat.ino)?.isDisputed ?? false) || storedLinks.isEntryInDoubt(stat);

const within = (folder: Where, name: string): Where =>
  typeof folder === 'string' ? `${folder}/${name}` : { ino: folder.ino, path: `${folder.path ?? '.'}/${name}` };

/** It goes by the listed inode while that has the name, which spares a lookup. */
async function examine(walk: Walk, folder: Where, { name, stat }: DirEntry): Promise<Stat> {
  const { sb } = walk;
  const listed = sb.names.byNumber(stat.ino);
  let inode = listed?.dentry ? walk.hold(listed) : await walk.existing(within(folder, name), 'look');
  if (inode.isDisputed) await walk.refresh(inode);
  if (sb.storedLinks.isInDoubt(inode)) inode = await walk.settleKind(inode);
  return sb.junctions.entryOf(inode, sb.stat(inode));
}

/** `call` runs its work as a system call of its own. */
export async function* withDoubtsSettled(
  sb: Superblock,
  folder: Where,
  listing: AsyncIterable<DirBatch>,
  call: (work: (walk: Walk) => Promise<Stat>) => Promise<Stat>,
): AsyncIterable<DirBatch> {
  const turns = new Semaphore(ENTRIES_AT_ONCE);
  let lostHost: FsError | undefined;
  const settle = async (entry: DirEntry) => {
    try {
      if (!lostHost) entry.stat = await call((walk) => examine(walk, folder, entry));
    } catch (error) {
      // A file that has gone since stays in the snapshot.
      if (hasCode(error, 'ENOTCONN', 'ENODEV')) lostHost = error;
    }
  };
  for await (const batch of listing) {
    const doubted = batch.entries.filter((entry) => isInDoubt(sb, entry));
    await allFinished(doubted.map((entry) => turns.run(1, () => settle(entry))));
    if (lostHost) throw lostHost;
    yield batch;
  }
}
