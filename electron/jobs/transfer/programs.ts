// Where a host makes modes up, only the bytes of a file tell whether it needs execute bits.
import type { ReadableFile } from '../../volumes/volume';

const ELF_MAGIC = '\x7fELF';
const ELF_TYPE_AT = 16;
/** Object files and core dumps. */
const ELF_TYPES_NOT_RUN = [1, 4];

/** Whether Linux could run it. A Rust source may begin with `#![`. */
export async function isProgram(file: ReadableFile): Promise<boolean> {
  const head = Buffer.alloc(ELF_TYPE_AT + 2);
  const text = head.toString('latin1', 0, await file.read(head, 0));
  if (text.startsWith(ELF_MAGIC)) return !ELF_TYPES_NOT_RUN.includes(head.readUInt16LE(ELF_TYPE_AT));
  return /^#![^[]/.test(text);
}
