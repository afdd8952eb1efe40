// From a guest's path to the host's.
import { lstatSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { STATUS } from '../../../shfl/status';
import type { Call } from '../call';
import { attempt, refuse } from '../../refusal';
import type { Share } from '../../state/shares';
import { foldCase } from '../../strings';

const MAX_PATH_BYTES = 4095;
const REFUSED_BY_WINDOWS = /[:|\p{Cc}]/u;
const WILDCARDS = /[*?<>"]/;

/** `target` and `pattern` keep the last name as it is spelt, and a pattern's may hold wildcards. */
type PathUse = 'existing' | 'target' | 'pattern';

export function checkCharacters({ client, host }: Call, text: string): void {
  const otherSlash = client.delimiter === '/' ? '\\' : '/';
  const refused = host.behaviour.windows
    ? text.includes(otherSlash) || REFUSED_BY_WINDOWS.test(text)
    : otherSlash === '/' && text.includes('/');
  if (refused) refuse(STATUS.INVALID_NAME);
}

export function hostPath(call: Call, share: Share, text: string, use: PathUse = 'existing'): string {
  const { windows } = call.host.behaviour;
  checkCharacters(call, text);
  if (windows && use !== 'pattern' && WILDCARDS.test(text)) refuse(STATUS.INVALID_NAME);
  const slashed = call.client.delimiter === '\\' ? text.replaceAll('\\', '/') : text;

  const top = join(share.directory, '/');
  let path = resolve(top + slashed);
  if (path === share.directory) return top;
  if (!path.startsWith(top)) refuse(STATUS.INVALID_NAME);
  if (Buffer.byteLength(path) > MAX_PATH_BYTES) refuse(STATUS.FILENAME_TOO_LONG);

  if (windows || !share.caseSensitive)
    path = use === 'existing' ? matchCase(top, path) : join(matchCase(top, dirname(path)), basename(path));
  return slashed.endsWith('/') ? `${path}/` : path;
}

/** Respells each name below `top` that exists only in another case. */
export function matchCase(top: string, path: string): string {
  const exists = (candidate: string) => attempt(() => lstatSync(candidate, { throwIfNoEntry: false }));
  if (path.length <= top.length || exists(path)) return path;
  const parent = matchCase(top, dirname(path));
  const name = basename(path);
  if (exists(join(parent, name))) return join(parent, name);
  const folded = foldCase(name);
  return join(parent, attempt(() => readdirSync(parent))?.find((other) => foldCase(other) === folded) ?? name);
}

export const isDirectory = (path: string): boolean | undefined => attempt(() => statSync(path))?.isDirectory();

/** Windows tells a missing parent from a missing file, which Unix does not. */
export const blamingParent = (status: number, ...paths: string[]): number =>
  status === STATUS.FILE_NOT_FOUND && paths.some((path) => !isDirectory(dirname(path)))
    ? STATUS.PATH_NOT_FOUND
    : status;
