import { toasts } from '../../core/toasts';
import { fold } from '../listing/names';
import type { Pane } from '../pane/pane';
import { moveByKey } from './geometry';
import type { Viewport } from './viewport';

/** After this long a new letter begins a new name. */
const TYPING_PAUSE_MS = 1000;

/** Gives a handler that moves the cursor and the selection, and says whether it used the key. */
export function listKeys(pane: Pane, viewport: Viewport): (event: KeyboardEvent) => boolean {
  const { selection } = pane;
  let typed = { text: '', atMs: -Infinity, listing: pane.listing };

  function moveTo(index: number, { shiftKey = false, ctrlKey = false } = {}): void {
    const name = pane.rows[index]?.name;
    if (name === undefined) return;
    if (shiftKey) selection.extendTo(index, { keepOthers: ctrlKey });
    else if (ctrlKey) selection.cursor = name;
    else selection.set([name], name);
    pane.scrollWish = undefined;
    viewport.bringIntoView(index);
  }

  /** From `start` on, and round the end. */
  function find(prefix: string, start: number): number {
    const { rows } = pane;
    for (let step = 0; step < rows.length; step++) {
      const index = (start + step) % rows.length;
      if (rows[index]?.folded.startsWith(prefix)) return index;
    }
    return -1;
  }

  function typeAhead({ key, timeStamp }: KeyboardEvent): boolean {
    const before = timeStamp - typed.atMs < TYPING_PAUSE_MS && typed.listing === pane.listing ? typed.text : '';
    // Neither begins a name: they are left to the commands.
    if (key === '/' || (key === ' ' && before === '')) return false;
    const letter = fold(key);
    typed = { text: before + letter, atMs: timeStamp, listing: pane.listing };
    const { cursorIndex } = selection;
    const afterCursor = selection.rows.length > 0 ? cursorIndex + 1 : 0;
    let index = find(typed.text, before === '' ? afterCursor : Math.max(0, cursorIndex));
    // The same letter again goes on to the next name that begins with it.
    if (index < 0 && typed.text.replaceAll(letter, '') === '') index = find(letter, afterCursor);
    moveTo(index);
    return index >= 0 || key !== ' ';
  }

  return (event) => {
    const { key, ctrlKey, altKey, metaKey } = event;
    if (altKey || metaKey || (ctrlKey && key.startsWith('Page'))) return false;
    if (/^.$/u.test(key) && !ctrlKey) return typeAhead(event);
    if (key !== 'Shift') typed.atMs = -Infinity;
    const index = moveByKey(viewport.geometry, key, selection.cursorIndex, pane.rows.length, viewport.heightPx);
    if (index !== undefined) moveTo(index, event);
    else if (key === ' ' && selection.cursor !== undefined) selection.toggle(selection.cursor);
    else if (key === 'Escape' && pane.filter !== undefined) pane.filter = undefined;
    else if (key === 'Escape' && selection.rows.length > 0 && toasts.length === 0) selection.set([]);
    else return false;
    return true;
  };
}
