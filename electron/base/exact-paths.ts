// Node reads a path from the system as UTF-8, and puts U+FFFD for each byte that is not. The result names another
// file, which `mkdir -p` would even make. These functions give the path exactly, or refuse it with EILSEQ.
import { isUtf8 } from 'node:buffer';
import { readFileSync, readlinkSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { isAbsolute, resolve } from 'node:path';
import { FsError, stated, toFsError } from './errors';

const REPLACEMENT = '\uFFFD';
/** In text that keeps its bytes, each one above 0x7F is a lone surrogate, which no real text holds. */
const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /[\udc80-\udcff]/gu;

/** Decodes UTF-8. Any other bytes become text that `rawBytesOf` turns back. */
export const decodeKeepingBytes = (bytes: Buffer): string =>
  isUtf8(bytes)
    ? bytes.toString()
    : Array.from(bytes, (byte) => String.fromCharCode(byte < 0x80 ? byte : ESCAPE_BASE + byte)).join('');

/** The bytes of text that was not UTF-8; undefined for any other. */
export function rawBytesOf(text: string): Buffer | undefined {
  const latin1 = text.replace(ESCAPED_BYTE, (escaped) => String.fromCharCode(escaped.charCodeAt(0) - ESCAPE_BASE));
  return latin1 === text ? undefined : Buffer.from(latin1, 'latin1');
}

function notUtf8(what: string, text: string, remedy: string): FsError {
  const path = text.replace(ESCAPED_BYTE, (escaped) => `\\x${(escaped.charCodeAt(0) - ESCAPE_BASE).toString(16)}`);
  const reason = stated('Its path is not valid UTF-8.', remedy);
  return new FsError('EILSEQ', { operation: `use ${what}`, path, reason });
}

/** Gives the path back, unless it was not UTF-8. `what` fits "Could not use …". */
export function requireUtf8(path: string, what: string): string {
  if (rawBytesOf(path)) throw notUtf8(what, path, 'Rename it, for example with convmv.');
  return path;
}

export function workingFolder(): string {
  const what = 'the working folder';
  try {
    const path = process.cwd();
    if (!path.includes(REPLACEMENT)) return path;
    return requireUtf8(decodeKeepingBytes(readlinkSync('/proc/self/cwd', 'buffer')), what);
  } catch (error) {
    throw toFsError(error, { operation: `use ${what}` });
  }
}

/** Like `path.resolve`. The working folder matters only to a relative path. */
export const absolutePath = (path: string, what: string): string =>
  isAbsolute(requireUtf8(path, what)) ? resolve(path) : resolve(workingFolder(), path);

/** Like `fs.realpath`, whose errors pass as they are. */
export const realPath = async (path: string, what: string): Promise<string> =>
  requireUtf8(decodeKeepingBytes(await realpath(path, 'buffer')), what);

/** Gives back a path that came from the environment, if that is how the process was given it. */
export function exactVariable(variable: string, path: string): string {
  if (!path.includes(REPLACEMENT) || readFileSync('/proc/self/environ').includes(`${variable}=${path}\0`)) return path;
  throw notUtf8(`$${variable}, the folder`, path, `Rename it, or set ${variable} to another folder.`);
}
