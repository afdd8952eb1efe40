import { ignoring } from '../../base/errors';
import { CREATE } from '../../shfl/protocol';
import type { Superblock } from '../superblock';
import type { Inode } from '../tree/inode';

/**
 * fsync through a descriptor that only reads. Windows flushes only through a handle that can write, so one is borrowed
 * or opened. It gives none for a file that is read-only or that another program guards, and those stay unflushed.
 */
export async function flushForReader(sb: Superblock, inode: Inode): Promise<void> {
  const { handles, names, nameLocks, resources } = sb;
  const writer = handles.writerOf(inode);
  // EBADF is from a file that was being closed.
  if (writer && (await writer.flush().then(() => true, ignoring('EBADF')))) return;
  const { dentry } = inode;
  if (!dentry || !names.isNamed(inode) || sb.options.readOnly) return;
  const flush = async () => {
    const file = await handles.open(inode, CREATE.WRITE).catch(ignoring('EPERM', 'ETXTBSY', 'ENOENT', 'ESTALE'));
    if (file) await file.flush().finally(() => handles.close(file));
  };
  await nameLocks.with(dentry, () => resources.traffic.ownHandles.run(1, flush));
}
