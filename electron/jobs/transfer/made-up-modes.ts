// A Windows host shows 0777 for nearly everything. A copy of that gets the mode of a file that was made anew.
import { readFileSync } from 'node:fs';
import type { ReadableFile } from '../../volumes/volume';

const ELF_MAGIC = '\x7fELF';
const ELF_TYPE_AT = 16;
/** Object files and core dumps. */
const ELF_TYPES_NOT_RUN = [1, 4];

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

/** Whether Linux could run it. A Rust source may begin with `#![`. */
export async function isProgram(file: ReadableFile): Promise<boolean> {
  const head = Buffer.alloc(ELF_TYPE_AT + 2);
  const text = head.toString('latin1', 0, await file.read(head, 0));
  if (text.startsWith(ELF_MAGIC)) return !ELF_TYPES_NOT_RUN.includes(head.readUInt16LE(ELF_TYPE_AT));
  return /^#![^[]/.test(text);
}
