// Node turns each argument into a string as if it were UTF-8, and so mangles a name spelt in another character set.
import { readFileSync } from 'node:fs';
import { decodeKeepingBytes } from '../../base/exact-paths';

/** `argv` is the end of this process's own arguments. One that is not UTF-8 comes back with its bytes kept. */
export function keepRawBytes(argv: string[]): string[] {
  if (!argv.some((word) => word.includes('\uFFFD'))) return argv;
  const raw = readFileSync('/proc/self/cmdline', 'latin1')
    .split('\0')
    .slice(-argv.length - 1, -1);
  return argv.map((word, index) => {
    const bytes = Buffer.from(raw[index] ?? '', 'latin1');
    return bytes.toString() === word ? decodeKeepingBytes(bytes) : word;
  });
}
