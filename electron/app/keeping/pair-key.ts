import { SIDES } from '../../jobs/compare/types';
import type { HostChoice } from '../host-choice';
import { sourceOf } from '../mounting/control/host-identity';
import type { PairSettings } from './types';

/** Names the two folders, in either order. A share of the same name on another host is another folder. */
export const pairKey = (host: HostChoice, folders: Pick<PairSettings, 'left' | 'right'>): string =>
  SIDES.map((side) => folders[side])
    .map(({ share, path }) => JSON.stringify([share === null ? null : sourceOf(host, share), path]))
    .sort()
    .join();
