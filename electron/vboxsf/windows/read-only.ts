// Windows neither removes nor replaces what has the read-only attribute. Linux asks only for the right to change the
// folder, and Git relies on that. So the attribute is lifted for the one act, and put back if that fails.
import { isSameFile, isUnchanged, type Version } from '../../base/identity';
import { mayPass, retryBriefly } from '../../base/retry';
import { allFinished } from '../../base/semaphore';
import { CREATE, DOS } from '../../shfl/protocol';
import type { ObjectInfo } from '../../shfl/structures';
import { versionOf } from '../attributes';
import { failure, stale } from '../names';
import { isUnknownHandle } from '../remote/handle-table';
import type { Superblock } from '../superblock';
import type { Inode } from '../tree/inode';
import { modeAndDosBits } from './modes';

type Attributes = Pick<ObjectInfo, 'mode' | 'dos'>;
type SetAttributes = (change: Attributes) => Promise<ObjectInfo>;

export const isReadOnly = ({ dos }: ObjectInfo): boolean => (dos & DOS.READ_ONLY) !== 0;

function withReadOnly(info: ObjectInfo): Attributes {
  const { mode, dos } = modeAndDosBits(info, undefined);
  return { mode: mode & ~0o222, dos: dos | DOS.READ_ONLY };
}

/**
 * Runs `destroy` with the attribute lifted, and tells it what the entry is like then. ESTALE unless the entry is still as
 * it was `seen`. The caller holds the name's lock.
 */
export async function whileWritable(
  sb: Superblock,
  inode: Inode,
  seen: Version,
  destroy: (seen: Version) => Promise<void>,
): Promise<void> {
  let lifted: Version | undefined;
  try {
    const info = await withAttributeHandle(sb, inode, (found, set) => {
      if (!isUnchanged(seen, versionOf(found))) throw stale();
      // The call may take effect and still fail.
      lifted = seen;
      return set(modeAndDosBits(found, 0o777));
    });
    if (isReadOnly(info)) throw failure('EPERM', { kind: 'read-only-attribute' });
    lifted = versionOf(info);
    await lookAgain(sb, inode, lifted);
    await destroy(lifted);
  } catch (error) {
    if (lifted) await putBack(sb, inode, seen, lifted).catch(() => undefined);
    throw error;
  }
}

/** Lifting takes several calls. One more look, at the entry and the folders above it, keeps the gap before the act at one. */
async function lookAgain({ share, names }: Superblock, inode: Inode, expected: Version): Promise<void> {
  const way = [];
  for (let at = inode; at.dentry; at = at.dentry.directory) way.push(at);
  const confirm = async (at: Inode) => {
    const now = await share.lookup(names.pathOf(at));
    if (!now || !(at === inode ? isUnchanged(expected, versionOf(now)) : at.isSameObject(now))) throw stale();
  };
  await allFinished(way.map(confirm));
}

/** A stranger that has taken the name is left alone. */
async function putBack(sb: Superblock, inode: Inode, seen: Version, lifted: Version): Promise<void> {
  const restore = async (found: ObjectInfo, set: SetAttributes) => {
    if (isReadOnly(found) || !isSameFile(lifted, versionOf(found))) return;
    const restored = await set(withReadOnly(found));
    if (seen.ctimeNs !== undefined && isUnchanged(lifted, versionOf(found)))
      inode.excuseTouch(seen.ctimeNs, restored.ctime);
  };
  await retryBriefly(
    () => withAttributeHandle(sb, inode, restore),
    (error) => mayPass(error) || error.code === 'ESTALE',
    sb.resources.clock,
  );
}

/**
 * Takes none of the engine's locks, so that it can run while handles are kept still. `set` gives ESTALE if the handle
 * was lost or no answer came.
 */
export async function withAttributeHandle<T>(
  { share, names }: Superblock,
  inode: Inode,
  use: (found: ObjectInfo, set: SetAttributes) => Promise<T>,
): Promise<T> {
  const access = CREATE.ATTR_READ | CREATE.ATTR_WRITE | (inode.type === 'directory' ? CREATE.DIRECTORY : 0);
  const lease = await share.open(names.pathOf(inode), access);
  const { table } = lease;
  const set: SetAttributes = async (change) => {
    share.calls++;
    const outcome = await inode.change(() =>
      table.use([lease], 'set-attributes', () => table.client.setInformation(lease, change)),
    );
    if (outcome.is === 'done') return outcome.result;
    throw outcome.is === 'refused' && !isUnknownHandle(outcome.error) ? share.withReason(outcome.error) : stale();
  };
  try {
    return await use(lease.info, set);
  } finally {
    share.calls++;
    await table.close(lease);
  }
}
