// NTFS takes 255 UTF-16 units in a name, and the local disk only 255 bytes.
// A longer name is kept in an extended attribute of its entry, whose local name has a prefix that no guest can write.
import { createHash } from 'node:crypto';
import { lstatSync } from 'node:fs';
import { basename, join } from 'node:path';
import { attempt } from '../../refusal';
import { readExtended, writeExtended } from './system-calls';

const PREFIX = 'long-name:';
const ATTRIBUTE = 'user.gangway.name';
const MAX_LOCAL_BYTES = 255;

/** By local name. A link cannot have extended attributes, so its long name lasts only as long as this process. */
const namesOfLinks = new Map<string, string>();

const isLink = (path: string) => attempt(() => lstatSync(path))?.isSymbolicLink();

export const localNameFor = (name: string): string =>
  Buffer.byteLength(name) > MAX_LOCAL_BYTES ? PREFIX + createHash('sha256').update(name).digest('hex') : name;

export function nameOf(folder: string, localName: string): string {
  if (!localName.startsWith(PREFIX)) return localName;
  const path = join(folder, localName);
  return (isLink(path) ? namesOfLinks.get(localName) : readExtended(path, ATTRIBUTE)) ?? localName;
}

/** For an entry that has just been made or renamed. */
export function recordName(localPath: string, name: string): void {
  if (!basename(localPath).startsWith(PREFIX)) return;
  if (isLink(localPath)) namesOfLinks.set(basename(localPath), name);
  else writeExtended(localPath, ATTRIBUTE, name);
}
