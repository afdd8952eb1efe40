import { readFile } from 'node:fs/promises';

export interface GuestMount {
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
    const [, minor, point, options = '', type] =
      /^\d+ \d+ \d+:(\d+) [^ ]+ ([^ ]+) ([^ ]+).*? - ([^ ]+)/s.exec(line) ?? [];
    return point && type ? [{ point: unescape(point), type, minor: Number(minor), options: options.split(',') }] : [];
  });
}
