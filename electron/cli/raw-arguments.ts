// Node turns each argument into a string as if it were UTF-8, and so mangles a name spelt in another character set.
// Here such an argument keeps its bytes: each one above 0x7F becomes a lone surrogate, which no real text holds.
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';

const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /[\udc80-\udcff]/gu;

/** `argv` is the end of this process's own arguments. */
export function keepRawBytes(argv: string[]): string[] {
  if (!argv.some((word) => word.includes('\uFFFD'))) return argv;
  const raw = readFileSync('/proc/self/cmdline', 'latin1')
    .split('\0')
    .slice(-argv.length - 1, -1);
  return argv.map((word, index) => {
    const bytes = Buffer.from(raw[index] ?? '', 'latin1');
    if (isUtf8(bytes) || bytes.toString() !== word) return word;
    return Array.from(bytes, (byte) => String.fromCharCode(byte < 0x80 ? byte : ESCAPE_BASE + byte)).join('');
  });
}

/** The bytes of an argument that was not UTF-8; undefined for any other. */
export function rawBytesOf(word: string): Buffer | undefined {
  const latin1 = word.replace(ESCAPED_BYTE, (escaped) => String.fromCharCode(escaped.charCodeAt(0) - ESCAPE_BASE));
  return latin1 === word ? undefined : Buffer.from(latin1, 'latin1');
}
