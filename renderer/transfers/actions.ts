// What keys, menus, drops and pastes all come down to.
import { parentOf, sameLocation, type Location } from '../../electron/ipc/contract/location';
import type { Operation } from '../../electron/ipc/contract/transfers';
import { refreshPanes, selectWhereShown } from '../browser/navigation';
import type { Target } from '../core/target';
import { useShares } from '../shares/store';
import { usePlaces } from '../sidebar/places';
import { transfersApi } from './api';

export type Placing = Operation | 'link';

/** What the user has agreed to in a dialog. */
export interface Placement {
  folder: Location;
  exclude: string[];
}

export const sourcesOf = (target: Target): Location[] => target.items().map(({ location }) => location);

export const isReadOnly = ({ share }: Location): boolean => useShares().named(share)?.readOnly ?? false;

export const hasSelection = ({ count }: Target): boolean => count > 0;

/** Copies, moves or links into a folder. To move something to where it is already is to do nothing. */
export async function place(how: Placing, sources: Location[], folder: Location, exclude?: string[]): Promise<void> {
  if (how === 'link') {
    selectWhereShown(await transfersApi.call('link', { sources, folder }).finally(refreshPanes));
    return;
  }
  const moving = how === 'move' ? sources.filter((source) => !sameLocation(parentOf(source), folder)) : sources;
  if (moving.length > 0) await transfersApi.call('transfer', { operation: how, sources: moving, folder, exclude });
}

/** Copies to the guest's Downloads folder, or to the home folder if there is none. */
export function download(sources: Location[]): Promise<void> {
  const { guest, home } = usePlaces();
  const path = guest.find(({ kind }) => kind === 'downloads')?.path ?? home.path;
  return place('copy', sources, { share: null, path });
}
