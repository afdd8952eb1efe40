// Node's rename always replaces. Looking first would leave a moment in which a newcomer is overwritten.
import { link } from 'node:fs/promises';
import { FsError, hasCode } from '../base/errors';
import { lastErrno, native } from '../base/libc';
import { attempt, directCalls, type Calls } from './local-calls';

const AT_FDCWD = -100;
const RENAME_NOREPLACE = 1;

let renameat2: ((...args: unknown[]) => unknown) | undefined;

/** These mean that the file system lacks the means, not that the rename is wrong. */
const isUnsupported = (error: unknown): boolean => hasCode(error, 'EINVAL', 'ENOSYS', 'ENOTSUP', 'EPERM', 'EMLINK');

function renameDirectly(from: string, to: string): void {
  renameat2 ??= native().libc.func('int renameat2(int, const char *, int, const char *, unsigned int)');
  if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) !== 0) {
    throw new FsError(lastErrno(), { operation: 'rename', path: from });
  }
}

/** For a file only: `link` refuses a name that is taken. */
async function renameByLinking(calls: Calls, from: string, to: string): Promise<void> {
  await link(from, to);
  try {
    await calls.unlink(from);
  } catch (error) {
    await calls.unlink(to);
    throw error;
  }
}

export async function renameWithoutReplacing(calls: Calls, from: string, to: string): Promise<void> {
  try {
    await attempt('rename', from, () =>
      calls === directCalls ? renameDirectly(from, to) : renameByLinking(calls, from, to),
    );
    return;
  } catch (error) {
    if (!isUnsupported(error)) throw error;
  }
  try {
    await attempt('rename', from, () => calls.lstat(to));
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return attempt('rename', from, () => calls.rename(from, to));
    throw error;
  }
  throw new FsError('EEXIST', { operation: 'rename', path: from });
}
