// Which location an element on the screen stands for. Drag and drop works from this alone.
import type { Directive } from 'vue';
import type { Location } from '../../electron/ipc/contract/location';

export interface Spot {
  kind: 'entry' | 'pane' | 'tab' | 'segment' | 'place';
  /** Undefined for a tab that shows no folder. */
  location: Location | undefined;
  isFolder: boolean;
  /** Shows the folder or the tab, as hovering over it with a drag should. */
  open?: (() => void) | undefined;
}

const spots = new WeakMap<Element, Spot | undefined>();

/** `v-spot="{ kind, location, isFolder, open }"` */
export const vSpot: Directive<Element, Spot | undefined> = (element, { value }) => void spots.set(element, value);

/** The spots at and around an event's target, the innermost first: a file's row, then its pane. */
export function spotsAt(target: EventTarget | null): (Spot & { element: Element })[] {
  const found = [];
  for (let element = target instanceof Element ? target : null; element; element = element.parentElement) {
    const spot = spots.get(element);
    if (spot) found.push({ ...spot, element });
  }
  return found;
}
