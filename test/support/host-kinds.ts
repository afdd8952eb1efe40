// The three kinds of host, and what only a Windows host has. Paths are local ones, as `onDisk` gives them.
import fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import { attributesOf, storeAttributes } from '../../electron/host/systems/windows/attributes';
import { DOS } from '../../electron/shfl/protocol';

/** Behaviours, for `startHost` and the like. */
export const HOST_KINDS = {
  Linux: { windows: false, macos: false },
  Windows: { windows: true, macos: false },
  macOS: { windows: false, macos: true },
} as const;

/** A relative target counts from the junction's folder. It is stored in full, as on Windows, and need not exist. */
export function makeJunction(path: string, target: string): void {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.symlinkSync(`${resolve(dirname(path), target)}/.`, path);
}

/** A real folder that carries the bit of a junction, as OneDrive's do. It may exist already. */
export function makeCloudFolder(path: string): void {
  fs.mkdirSync(path, { recursive: true });
  storeAttributes(path, attributesOf(path) | DOS.REPARSE_POINT);
}

/** Replaces all the bits of a file or folder, read-only included. */
export const setDosBits = (path: string, dos: number): void => storeAttributes(path, dos);

export const dosBitsOf = (path: string): number => attributesOf(path);

/**
 * Makes a file whose name is that of `path` and then half a surrogate pair. A listing gives the names that sort before it.
 * Returns its local path. `readTree` cannot read a folder that holds one.
 */
export function makeBrokenName(path: string, content = ''): Buffer {
  const broken = Buffer.concat([Buffer.from(path), Buffer.from([0xed, 0xa0, 0x80])]);
  fs.writeFileSync(broken, content);
  return broken;
}
