import { readFile } from 'node:fs/promises';

export const GANGWAY_MOUNT_TYPE = 'fuse.gangway';

export interface GuestMount {
  /** It stays when the mount is moved, and may be given to another after an unmount. */
  id: number;
  point: string;
  /** `ext4`, `fuse.sshfs`, `vboxsf`. */
  type: string;
  /** The minor number of its device. */
  minor: number;
  /** Those of this mount point: `ro`, `nosuid`. */
  options: string[];
}

const unescape = (field: string): string =>
  field.replace(/\\([0-7]{3})/g, (_, code: string) => String.fromCharCode(parseInt(code, 8)));

/** In the order of mounting, so a later one hides an earlier one. */
export async function readMountTable(): Promise<GuestMount[]> {
  const text = await readFile('/proc/self/mountinfo', 'utf8').catch(() => '');
  return text.split('\n').flatMap((line) => {
    const [, id, minor, point, options = '', type] =
      /^(\d+) \d+ \d+:(\d+) [^ ]+ ([^ ]+) ([^ ]+).*? - ([^ ]+)/s.exec(line) ?? [];
    if (!point || !type) return [];
    return [{ id: Number(id), point: unescape(point), type, minor: Number(minor), options: options.split(',') }];
  });
}
