// What the window says when asked to change a read-only share.
import type { Location } from '../../electron/ipc/contract/location';
import { useShares } from '../shares/store';
import { formatName } from './format';
import { showToast } from './toasts';

export const firstReadOnly = (places: (Location | undefined)[]): Location | undefined =>
  places.find((place) => useShares().named(place?.share)?.readOnly);

/** Who made it so, and how to change that. */
export const whyReadOnly = ({ share }: Location): string =>
  useShares().named(share)?.hostWritable
    ? 'Its options in Gangway say so. To change its files, choose who may use it in Share Settings.'
    : 'The host shares it that way. To change its files, clear “Read-only” in the VM’s Shared Folders settings.';

/** Gives whether one of the places is on a read-only share, and if so tells the user why. */
export function refuseIfReadOnly(...places: (Location | undefined)[]): boolean {
  const place = firstReadOnly(places);
  if (place)
    showToast({ title: `The share “${formatName(place.share ?? '')}” is read-only`, detail: whyReadOnly(place) });
  return place !== undefined;
}
