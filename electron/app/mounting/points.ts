// Where shares are mounted.
import { randomBytes } from 'node:crypto';
import { tmpdir } from 'node:os';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { homeFolder } from '../../base/xdg';
import { unfitPoint } from '../../fuse/mount-point';
import type { ShareSettings } from '../../settings/settings';

const SPARE_PREFIX = 'gangway-share-';

/** In the home folder and not hidden: snaps reach only that, AppArmor allows it, and GNOME lists it by itself. */
const sharesFolder = (): string => join(homeFolder(), 'Shares');

const suggestedPoint = (share: string): string => join(sharesFolder(), share.replace(/\/|^\./g, '_'));

/** As it is stored, and so still to be expanded. */
export const pointOf = (share: string, { mountPoint }: ShareSettings): string => mountPoint || suggestedPoint(share);

export function expandPoint(typed: string): string {
  const path = typed.replace(/^~(?=\/|$)/, () => homeFolder());
  if (isAbsolute(path) && !path.includes('\0')) return resolve(path);
  throw unfitPoint('EINVAL', typed, 'That is not a whole path.', 'Start it with / or ~/.');
}

/** For a mount on demand, best first. The share's own folder may be taken or full, and the home folder read-only. */
export function pointsOnDemand(share: string, settings: ShareSettings): string[] {
  const suggested = suggestedPoint(share);
  const spare = join(tmpdir(), SPARE_PREFIX + randomBytes(8).toString('hex'));
  return [...new Set([pointOf(share, settings), suggested, `${suggested}-2`, `${suggested}-3`, spare])];
}

/** Whether it is a folder that Gangway chose, and not the user. */
export const isOwnPoint = (point: string): boolean =>
  dirname(point) === sharesFolder() || (dirname(point) === tmpdir() && basename(point).startsWith(SPARE_PREFIX));
