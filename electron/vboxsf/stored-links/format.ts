// The Minshall+French format, in which Linux's CIFS client and macOS keep a link as a file of 1,067 bytes:
//
//   XSym\n      0004\n                   32 hex digits\n        text\n and then spaces
//   the mark    the bytes of the text    the MD5 of the text    1,024 bytes in all
import { createHash } from 'node:crypto';
import { LINK_FILE_BYTES } from '../../base/identity';

const LENGTH_AT = 5;
const LENGTH_DIGITS = 4;
const HEADER_BYTES = 43;
export const MAX_TARGET_BYTES = LINK_FILE_BYTES - HEADER_BYTES;

function headerOf(text: Buffer): Buffer {
  const length = String(text.length).padStart(LENGTH_DIGITS, '0');
  return Buffer.from(`XSym\n${length}\n${createHash('md5').update(text).digest('hex')}\n`);
}

/** The target must fit. One that fills the file leaves no room for its newline. */
export function encodeLink(target: string): Buffer {
  const text = Buffer.from(target);
  const contents = Buffer.alloc(LINK_FILE_BYTES, ' ');
  Buffer.concat([headerOf(text), text, Buffer.from('\n')]).copy(contents);
  return contents;
}

/**
 * Undefined unless the contents are a link. Like the other readers, it ignores what follows the text. A text that no link
 * of ours could have leaves the file a file, so that a copy keeps its bytes.
 */
export function decodeLink(contents: Buffer): string | undefined {
  if (contents.length !== LINK_FILE_BYTES) return undefined;
  const lengthBytes = Number(contents.toString('latin1', LENGTH_AT, LENGTH_AT + LENGTH_DIGITS));
  const text = contents.subarray(HEADER_BYTES, HEADER_BYTES + lengthBytes);
  if (!headerOf(text).equals(contents.subarray(0, HEADER_BYTES))) return undefined;
  const target = text.toString();
  return target !== '' && !target.includes('\0') && Buffer.from(target).equals(text) ? target : undefined;
}
