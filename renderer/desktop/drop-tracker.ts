// Follows one drag over the window, ours or another program's: it marks the target, opens what is hovered over,
// scrolls at the edges, and does the drop.
import { shallowRef } from 'vue';
import { formatLocation, parentOf, sameLocation, type Location } from '../../electron/ipc/contract/location';
import { openMenu } from '../core/menus';
import { refuseIfReadOnly } from '../core/read-only';
import { spotsAt } from '../core/spots';
import { isReadOnly, place, type Placing } from '../transfers/actions';
import { transfersApi } from '../transfers/api';
import { folderLabel, itemsLabel } from '../transfers/words';
import { moveToTrash } from '../trash/actions';
import { whyNot, wishOf, type Modifiers, type Wish } from './drop-rules';

const TICK_MS = 30;
const OPEN_AFTER_MS = 900;
const SCROLL_AFTER_MS = 200;
const EDGE_PX = 36;
const MAX_SCROLL_PX_PER_MS = 0.9;

const VERBS: Record<Wish, string> = { copy: 'Copy to', move: 'Move to', link: 'Link in', ask: 'Drop on' };
const MENU_LABELS: Record<Placing, string> = { copy: 'Copy Here', move: 'Move Here', link: 'Link Here' };

export type Pointer = Modifiers & Pick<MouseEvent, 'clientX' | 'clientY'>;

export type Verdict =
  | { wish: Wish; folder: Location; element: Element; words: string }
  | { wish: 'trash'; element: Element; words: string }
  | { wish: undefined; words: string; changes?: (Location | undefined)[] };

export interface Badge {
  x: number;
  y: number;
  /** Undefined for another program's drag, which shows its own picture. */
  subject: string | undefined;
  verdict: Verdict;
}

export const badge = shallowRef<Badge>();

const NOWHERE: Verdict = { wish: undefined, words: '' };

export class DropTracker {
  #pointer: Pointer | undefined;
  #marked: Element | undefined;
  #hover: { element: Element | undefined; sinceMs: number } = { element: undefined, sinceMs: 0 };
  /** Opening a folder puts another under a pointer that is at rest, and that one must not open too. */
  #openedAt: Pointer | undefined;
  #edgeSinceMs = 0;
  readonly #sameDisk = new Map<string, { answer: boolean; known: Promise<unknown> }>();
  readonly #timer = setInterval(() => this.#tick(), TICK_MS);
  readonly #sources: Location[];

  /** Another program tells what it drags only at the drop, so until then `sources` is empty. */
  constructor(sources: Location[]) {
    this.#sources = sources;
  }

  moveTo({ clientX, clientY, ctrlKey, shiftKey, altKey }: Pointer): Verdict {
    this.#pointer = { clientX, clientY, ctrlKey, shiftKey, altKey };
    return this.#show(this.#pointer);
  }

  /** The pointer is outside the window for now. */
  leave(): void {
    this.#pointer = badge.value = undefined;
    this.#hover.element = undefined;
    this.#mark(undefined);
  }

  end(): void {
    this.leave();
    clearInterval(this.#timer);
  }

  async drop(pointer: Pointer, dropped = this.#sources): Promise<void> {
    this.end();
    const element = document.elementFromPoint(pointer.clientX, pointer.clientY);
    const { location } = this.#spotAround(element) ?? {};
    if (location) await this.#diskOf(location).known;
    const verdict = this.#judge(element, pointer);
    if (verdict.wish === undefined) return void refuseIfReadOnly(...(verdict.changes ?? []));
    if (dropped.length === 0) return;
    if (verdict.wish === 'trash') return moveToTrash(dropped);
    if (verdict.wish !== 'ask') return place(verdict.wish, dropped, verdict.folder);
    openMenu(
      pointer,
      (Object.keys(MENU_LABELS) as Placing[]).map((how) => ({
        label: MENU_LABELS[how],
        disabled: whyNot(how, dropped, verdict.folder, isReadOnly) !== undefined,
        run: () => place(how, dropped, verdict.folder),
      })),
    );
  }

  /** The row of a file, or of a folder that is itself dragged, counts as the pane behind it. */
  #spotAround(element: Element | null) {
    return spotsAt(element).find(
      ({ kind, isFolder, location }) =>
        kind !== 'entry' || (isFolder && !this.#sources.some((source) => location && sameLocation(source, location))),
    );
  }

  /** Only the worker can tell the guest's disks apart. Until it has, a copy is the safe guess. */
  #diskOf(folder: Location): { answer: boolean; known?: Promise<unknown> } {
    const [first] = this.#sources;
    if (first?.share !== folder.share) return { answer: false };
    if (folder.share !== null || sameLocation(parentOf(first), folder)) return { answer: true };
    const key = formatLocation(folder);
    const disk = this.#sameDisk.get(key) ?? {
      answer: false,
      known: transfersApi.call('onSameDisk', [parentOf(first), folder]).then(
        (answer): boolean => (disk.answer = answer),
        () => false,
      ),
    };
    this.#sameDisk.set(key, disk);
    return disk;
  }

  #judge(under: Element | null, modifiers: Modifiers): Verdict {
    const trash = under?.closest('[data-trash]');
    if (trash)
      return this.#sources.slice(0, 1).some(isReadOnly)
        ? { wish: undefined, words: 'The share is read-only', changes: this.#sources.slice(0, 1) }
        : { wish: 'trash', element: trash, words: 'Move to Trash' };
    const { location: folder, element } = this.#spotAround(under) ?? {};
    if (!folder || !element) return NOWHERE;
    const wish = wishOf(modifiers) ?? (this.#diskOf(folder).answer ? 'move' : 'copy');
    const obstacle = whyNot(wish, this.#sources, folder, isReadOnly);
    if (obstacle === '') return NOWHERE;
    if (obstacle)
      return { wish: undefined, words: obstacle, changes: [folder, wish === 'move' ? this.#sources[0] : undefined] };
    return { wish, folder, element, words: `${VERBS[wish]} ${folderLabel(folder)}` };
  }

  #show(pointer: Pointer): Verdict {
    const { clientX: x, clientY: y } = pointer;
    const verdict = this.#judge(document.elementFromPoint(x, y), pointer);
    const { 0: first, length } = this.#sources;
    this.#mark(verdict.wish && verdict.element);
    badge.value = { x, y, subject: first && itemsLabel(first, length), verdict };
    return verdict;
  }

  #mark(element: Element | undefined): void {
    if (element === this.#marked) return;
    this.#marked?.removeAttribute('data-drop-target');
    element?.setAttribute('data-drop-target', '');
    this.#marked = element;
  }

  /** Rows come and go under a pointer that does not move. */
  #tick(): void {
    const pointer = this.#pointer;
    if (!pointer) return;
    const under = document.elementFromPoint(pointer.clientX, pointer.clientY);
    this.#openIfHovered(pointer, this.#scrollAtEdge(pointer, under) ? null : under);
    this.#show(pointer);
  }

  #openIfHovered(pointer: Pointer, under: Element | null): void {
    const openedAt = this.#openedAt;
    const hasMoved =
      !openedAt || Math.hypot(pointer.clientX - openedAt.clientX, pointer.clientY - openedAt.clientY) > 4;
    if (hasMoved) this.#openedAt = undefined;
    const spot = hasMoved ? this.#spotAround(under) : undefined;
    const nowMs = performance.now();
    if (spot?.element !== this.#hover.element) this.#hover = { element: spot?.element, sinceMs: nowMs };
    if (!spot?.open || nowMs - this.#hover.sinceMs < OPEN_AFTER_MS) return;
    this.#hover.sinceMs = Infinity;
    this.#openedAt = pointer;
    spot.open();
  }

  /** Faster the nearer to the edge. Gives whether anything moved. */
  #scrollAtEdge({ clientY }: Pointer, under: Element | null): boolean {
    const scroller = under?.closest('[data-scroller]');
    const { top = NaN, bottom = NaN } = scroller?.getBoundingClientRect() ?? {};
    const depthPx = Math.max(0, clientY - (bottom - EDGE_PX)) - Math.max(0, top + EDGE_PX - clientY);
    const nowMs = performance.now();
    if (!depthPx || this.#edgeSinceMs === 0) this.#edgeSinceMs = nowMs;
    if (!scroller || nowMs - this.#edgeSinceMs < SCROLL_AFTER_MS) return false;
    const before = scroller.scrollTop;
    scroller.scrollTop += (depthPx / EDGE_PX) * MAX_SCROLL_PX_PER_MS * TICK_MS;
    return scroller.scrollTop !== before;
  }
}
