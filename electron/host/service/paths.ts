// From a guest's path to the host's, as text. The disk is not asked.
import { resolve } from 'node:path';
import { STATUS } from '../../shfl/status';
import { refuse } from '../refusal';
import type { Share } from '../state/shares';
import type { HostPath } from '../systems/system';
import type { Call } from './call';

const MAX_PATH_BYTES = 4095;
/** An empty name, `.` or `..`. */
const HAS_IDLE_STEP = /(?:^|\/)\.{0,2}(?:\/|$)/;

export function checkCharacters({ client, system }: Call, text: string): void {
  if (client.delimiter === '/' && !system.refusedCharacters) return;
  const names = text.split(client.delimiter ?? '\\');
  if (names.some((name) => name.includes('/') || system.refusedCharacters?.test(name))) refuse(STATUS.INVALID_NAME);
}

export function hostPath(call: Call, share: Share, guestText: string): HostPath {
  const { client, system } = call;
  checkCharacters(call, guestText);
  const text = system.nameFromGuest(guestText, client.encoding);
  const slashed = client.delimiter === '\\' ? text.replaceAll('\\', '/') : text;

  const top = share.directory.endsWith('/') ? share.directory : `${share.directory}/`;
  const path = HAS_IDLE_STEP.test(slashed) ? resolve(top + slashed) : top + slashed;
  if (path === share.directory) return { share, path: top };
  if (!path.startsWith(top)) refuse(STATUS.INVALID_NAME);
  if (Buffer.byteLength(path) > MAX_PATH_BYTES) refuse(STATUS.FILENAME_TOO_LONG);
  return { share, path: slashed.endsWith('/') ? `${path}/` : path };
}
