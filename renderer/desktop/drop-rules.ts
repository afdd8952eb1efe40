// What a drop would do, from where it is, what is dragged, and which keys are held.
import { isWithin, parentOf, sameLocation, type Location } from '../../electron/ipc/contract/location';
import type { Placing } from '../transfers/actions';

export type Modifiers = Pick<MouseEvent, 'ctrlKey' | 'shiftKey' | 'altKey'>;

/** `ask` offers the choice in a menu. */
export type Wish = Placing | 'ask';

/** Undefined leaves it to the places: a move within one disk, and otherwise a copy. */
export function wishOf({ ctrlKey, shiftKey, altKey }: Modifiers): Wish | undefined {
  if (altKey) return 'ask';
  if (ctrlKey) return shiftKey ? 'link' : 'copy';
  return shiftKey ? 'move' : undefined;
}

/** Whether the folder is one of the sources, or lies in one. */
export const liesIn = (sources: Location[], folder: Location): boolean =>
  sources.some(({ share, path }) => share === folder.share && isWithin(path, folder.path));

/** Empty for a drop that would simply change nothing. */
export function whyNot(
  wish: Wish,
  sources: Location[],
  folder: Location,
  isReadOnly: (location: Location) => boolean,
): string | undefined {
  const [first] = sources;
  if (wish === 'move' && first && sources.every((source) => sameLocation(parentOf(source), folder))) return '';
  if (isReadOnly(folder)) return 'The share is read-only';
  if (wish === 'link')
    return folder.share === (first?.share ?? null) ? undefined : 'A link cannot lead into a share or out of one';
  if (liesIn(sources, folder)) return 'A folder cannot go into itself';
  return wish === 'move' && first && isReadOnly(first) ? 'Nothing can be moved from a read-only share' : undefined;
}
