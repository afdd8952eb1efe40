// Whether two paths on a Windows host lead to one file, as they may through a junction.
//
// The host tells no inode numbers, and files that were unpacked together agree in name, size and times. But a lock that
// is taken through one handle stands in the way of another only if both are on the same file.
import { randomInt } from 'node:crypto';
import { isSameFile } from '../../base/identity';
import { CREATE } from '../../shfl/protocol';
import { versionOf } from '../attributes';
import type { RemoteFile } from '../remote/remote-file';
import type { Inode } from '../tree/inode';
import type { Walk } from '../tree/walk';
import type { Where } from '../types';

/** Beyond the end of any file, so that the lock hinders no program. Each trial has a byte of its own. */
const farOffset = (): number => 2 ** 52 + randomInt(2 ** 47);

/** It changes nothing on the host, and fails if the files cannot be opened for reading. */
export async function areOneFile(walk: Walk, one: Where, other: Where): Promise<boolean> {
  const { handles, resources } = walk.sb;
  const [a, b] = [await walk.existing(one, 'look'), await walk.existing(other, 'look')];
  if (a === b) return true;
  if (a.type !== 'file' || !isSameFile(versionOf(a.info), versionOf(b.info))) return false;

  const whileOpen = async (inode: Inode, work: (file: RemoteFile) => Promise<boolean>) => {
    const file = await handles.open(inode, CREATE.READ);
    return work(file).finally(() => handles.close(file));
  };
  const offset = farOffset();
  // The second lock is shared, so that it is not in its own way if the call must be repeated.
  const excludes = async (first: RemoteFile, second: RemoteFile) =>
    (await first.lockByte(offset, 'EXCLUSIVE')) && !(await second.lockByte(offset, 'SHARED'));
  return resources.traffic.ownHandles.run(2, () =>
    whileOpen(a, (first) => whileOpen(b, (second) => excludes(first, second))),
  );
}
