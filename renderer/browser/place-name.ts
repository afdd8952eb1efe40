import type { Location } from '../../electron/ipc/contract/location';
import { formatName } from '../core/format';
import { placeWords } from '../core/place-words';
import { usePlaces } from '../sidebar/places';
import { allPanes } from './navigation';

/**
 * A folder, for dialogs and messages: `Documents on work`, `Documents in this guest`. It differs from the name of any
 * other folder that a pane or the sidebar shows, and from those in `apartFrom`.
 */
export function placeName(folder: Location, apartFrom: Location[] = []): string {
  const { guest, bookmarks, labelOf } = usePlaces();
  const rivals = [
    ...apartFrom,
    ...allPanes().flatMap(({ location }) => location ?? []),
    ...guest.map(({ path }) => ({ share: null, path })),
    ...bookmarks,
  ];
  const { name, where } = placeWords(folder, rivals, labelOf);
  return formatName(`${name} ${where}`);
}
