// Ubuntu, from 25.04 on, has an AppArmor profile that lets fusermount3 mount only in certain folders. Only root can ask
// the kernel what is loaded, so this reads the profile's text.
import { lstat, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { stated, type Reason } from '../base/errors';
import { isWithin } from '../base/paths';

const PROFILE = '/etc/apparmor.d/fusermount3';
const LOCAL_RULES = '/etc/apparmor.d/local/fusermount3';
const ENABLED = '/sys/module/apparmor/parameters/enabled';
const MOUNT_RULE = /^\s*(?:audit\s+|allow\s+)*mount\b.*->\s*"?(.+?)"?,\s*(?:#.*)?$/gm;

/** The fixed start of a rule's pattern, such as `/mnt` of `/mnt/{,**}`. */
function folderOf(pattern: string, home: string): string {
  const expanded = pattern
    .replace('@{HOME}', () => home)
    .replace('@{run}', '/run')
    .replace('@{uid}', String(process.getuid?.()));
  return expanded.replace(/\/?[^/]*[*?[{@].*$|\/$/, '') || '/';
}

/** The folders in which fusermount3 may mount, or undefined if it is not confined. */
export async function allowedFolders(home: string, root = '/'): Promise<string[] | undefined> {
  const read = (path: string) => readFile(join(root, path), 'utf8').catch(() => '');
  const [enabled, profile, local] = await Promise.all([read(ENABLED), read(PROFILE), read(LOCAL_RULES)]);
  const isMarked = (kind: string) =>
    lstat(join(root, 'etc/apparmor.d', kind, 'fusermount3')).then(Boolean, () => false);
  const isLenient = /^[^#]*flags=\([^)]*\b(complain|unconfined)\b/m.test(profile);
  if (!enabled.startsWith('Y') || isLenient || (await isMarked('disable')) || (await isMarked('force-complain')))
    return undefined;
  const folders = [...`${profile}\n${local}`.matchAll(MOUNT_RULE)].map(([, pattern = '']) => folderOf(pattern, home));
  if (folders.length === 0 || folders.includes('/')) return undefined;
  return [...new Set(folders)].filter(
    (folder, _, all) => !all.some((other) => other !== folder && isWithin(other, folder)),
  );
}

/** Undefined if the folders allow a mount on `point`. */
export function refusalOf(point: string, folders: string[]): Reason | undefined {
  if (folders.some((folder) => isWithin(folder, point))) return undefined;
  return stated(
    `AppArmor lets fusermount3 mount only in ${folders.join(', ')}.`,
    `Choose a folder there, or allow this one in ${LOCAL_RULES}.`,
  );
}
