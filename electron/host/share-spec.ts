import { existsSync } from 'node:fs';
import { FsError, stated } from '../base/errors';
import { absolutePath } from '../base/exact-paths';

export interface ShareSpec {
  name: string;
  directory: string;
  readOnly?: boolean | undefined;
  /** Whether the guest may make links. */
  symlinks?: boolean | undefined;
  /** The mount point that the host suggests. An empty one leaves the choice to the guest. */
  automount?: string | undefined;
}

const SYNTAX = 'NAME=DIR[,ro][,symlinks][,automount=POINT]';
const TRAILING_FLAG = /,(ro|symlinks|automount(?:=([^,]*))?)$/;
const MAX_NAME_BYTES = 255;

/** Flags are taken from the end, so a folder's name may hold commas and equals signs. */
export function parseShareSpec(text: string): ShareSpec {
  const invalid = (cause: string) =>
    new FsError('EINVAL', { operation: 'share', path: text, reason: stated(cause, `Write it as ${SYNTAX}.`) });

  const equalsAt = text.indexOf('=');
  if (equalsAt < 1) throw invalid('The share has no name.');
  const name = text.slice(0, equalsAt);
  if (/[/:\p{Cc}]/u.test(name))
    throw invalid('The name of a share cannot hold a slash, a colon or a control character.');
  if (Buffer.byteLength(name) > MAX_NAME_BYTES) throw invalid(`The name is longer than ${MAX_NAME_BYTES} bytes.`);

  const flags: Partial<ShareSpec> = {};
  let directory = text.slice(equalsAt + 1);
  for (let flag; (flag = TRAILING_FLAG.exec(directory)); directory = directory.slice(0, flag.index)) {
    if (flag[1] === 'ro') flags.readOnly = true;
    else if (flag[1] === 'symlinks') flags.symlinks = true;
    else flags.automount ??= flag[2] ?? '';
  }
  if (directory === '') throw invalid('The share has no folder.');
  // A folder may be missing, as in VirtualBox. But then what follows a comma is more likely a slip.
  const unknownFlag = /,([^,/]*)$/.exec(directory)?.[1];
  if (unknownFlag !== undefined && !existsSync(directory)) throw invalid(`There is no flag named ${unknownFlag}.`);
  return { name, directory: absolutePath(directory, 'the shared folder'), ...flags };
}
