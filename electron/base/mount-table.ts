import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { isWithin } from './paths';

const MOUNT_INFO = '/proc/self/mountinfo';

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

function parse(text: string): GuestMount[] {
  return text.split('\n').flatMap((line) => {
    const [, id, minor, point, options = '', type] =
      /^(\d+) \d+ \d+:(\d+) [^ ]+ ([^ ]+) ([^ ]+).*? - ([^ ]+)/s.exec(line) ?? [];
    if (!point || !type) return [];
    return [{ id: Number(id), point: unescape(point), type, minor: Number(minor), options: options.split(',') }];
  });
}

/** In the order of mounting, so a later one hides an earlier one. */
export const readMountTable = async (): Promise<GuestMount[]> =>
  parse(await readFile(MOUNT_INFO, 'utf8').catch(() => ''));

/** For a program that is starting. It throws if there is no table. */
export const readMountTableNow = (): GuestMount[] => parse(readFileSync(MOUNT_INFO, 'utf8'));

export const mountHolding = (mounts: GuestMount[], realPath: string): GuestMount | undefined =>
  mounts
    .filter(({ point }) => isWithin(point, realPath))
    .sort((a, b) => a.point.length - b.point.length)
    .at(-1);
