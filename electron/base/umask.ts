import { readFileSync } from 'node:fs';

/** Node reads the umask by setting it to 0 for a moment, in which another thread may make a file. */
export function currentUmask(): number {
  try {
    const digits = /^Umask:\s*([0-7]+)$/m.exec(readFileSync('/proc/self/status', 'latin1'))?.[1];
    if (digits) return parseInt(digits, 8);
  } catch {
    // Without /proc there is only Node's way.
  }
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- see above
  return process.umask();
}
