// Whether other accounts, such as a web server's, root or Docker, can enter a mount.
import { stat } from 'node:fs/promises';
import { parentPath } from '../../base/paths';
import { quoteForShell } from '../../base/text';
import { mayOpenToOthers } from '../../fuse/fusermount';

const OTHERS_MAY_PASS = 0o001;
const ALLOW_OTHER = 'echo user_allow_other | sudo tee -a /etc/fuse.conf';

export interface Barrier {
  /**
   * `fuse`: nobody else may enter, not even root. `folder`: root may, but a folder above shuts the others out.
   * `remount`: it has been allowed since the share was mounted.
   */
  kind: 'fuse' | 'folder' | 'remount';
  /** The one line that lets them in. */
  command: string | undefined;
}

async function closedFoldersAbove(point: string): Promise<string[]> {
  const folder = parentPath(point);
  if (folder === '/') return [];
  const mode = (await stat(folder).catch(() => undefined))?.mode ?? OTHERS_MAY_PASS;
  return [...(await closedFoldersAbove(folder)), ...(mode & OTHERS_MAY_PASS ? [] : [folder])];
}

/** `isOpenToOthers` is that of the mount, if there is one. */
export async function barrierToOthers(point: string, isOpenToOthers?: boolean): Promise<Barrier | undefined> {
  const closed = await closedFoldersAbove(point);
  const opening = closed.length > 0 ? [`chmod o+x ${closed.map(quoteForShell).join(' ')}`] : [];
  if (!isOpenToOthers && !(await mayOpenToOthers()))
    return { kind: 'fuse', command: [ALLOW_OTHER, ...opening].join(' && ') };
  if (isOpenToOthers === false) return { kind: 'remount', command: undefined };
  return opening[0] ? { kind: 'folder', command: opening[0] } : undefined;
}
