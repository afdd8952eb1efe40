// A drag that begins in the window is followed by the pointer alone, so it needs no copies and has no limit.
// Only when it leaves the window does the desktop take it over, since a drag of the desktop's must carry real paths
// from its first moment.
import type { Location } from '../../electron/ipc/contract/location';
import { explanationOf } from '../core/ipc';
import { spotsAt } from '../core/spots';
import { useTabs } from '../core/tabs';
import { showError, showToast } from '../core/toasts';
import { sourcesOf } from '../transfers/actions';
import { itemsLabel } from '../transfers/words';
import { desktopApi, downloadAction } from './api';
import { DropTracker, type Pointer } from './drop-tracker';
import { expectReturn } from './incoming-drag';

const isInside = ({ clientX: x, clientY: y }: Pointer): boolean =>
  x >= 0 && y >= 0 && x < innerWidth && y < innerHeight;

const isHeld = ({ buttons }: MouseEvent): boolean => (buttons & 1) !== 0;

class OutgoingDrag {
  readonly #tracker: DropTracker;
  readonly #ended = new AbortController();
  #isOutside = false;
  /** Over another window that lies on top of ours. Nothing tells when the pointer comes off it again. */
  #isCovered = false;
  #staging: 'not begun' | 'under way' | 'failed' | string[] = 'not begun';
  #dismissNotice: (() => void) | undefined;
  readonly #sources: Location[];
  #pointer: Pointer;

  constructor(sources: Location[], pointer: Pointer) {
    this.#sources = sources;
    this.#pointer = pointer;
    this.#tracker = new DropTracker(sources);
    const options = { capture: true, signal: this.#ended.signal };
    addEventListener('mousemove', (event) => this.#onMove(event), options);
    addEventListener('mouseout', (event) => this.#onOut(event), options);
    addEventListener('mouseup', (event) => this.#onRelease(event), options);
    addEventListener('keydown', (event) => this.#onKey(event), options);
    addEventListener('keyup', (event) => this.#onKey(event), options);
    document.documentElement.classList.add('dragging');
    this.#tracker.moveTo(pointer);
  }

  #onMove(event: MouseEvent): void {
    if (!isHeld(event)) return this.#end();
    this.#pointer = event;
    this.#isOutside = this.#isCovered || !isInside(event);
    if (this.#isOutside) this.#leave();
    else this.#tracker.moveTo(event);
  }

  #onOut(event: MouseEvent): void {
    if (event.relatedTarget !== null || !isHeld(event) || !isInside(event)) return;
    this.#isCovered = this.#isOutside = true;
    this.#leave();
  }

  #onKey(event: KeyboardEvent): void {
    const { key, ctrlKey, shiftKey, altKey } = event;
    event.preventDefault();
    event.stopPropagation();
    if (key === 'Escape') return this.#end();
    const { clientX, clientY } = this.#pointer;
    if (!this.#isOutside) this.#tracker.moveTo({ clientX, clientY, ctrlKey, shiftKey, altKey });
  }

  #onRelease(event: MouseEvent): void {
    if (event.button !== 0) return;
    this.#end();
    if (!this.#isOutside) {
      this.#dismissNotice?.();
      void this.#tracker.drop(event);
    } else if (this.#staging === 'under way') {
      this.#tell(
        'You let go too soon to drag out',
        'Other programs need a copy. Hold the button until the pointer changes, or download it.',
      );
    }
  }

  #leave(): void {
    this.#tracker.leave();
    if (this.#staging === 'not begun') void this.#stage();
    if (!Array.isArray(this.#staging)) return;
    this.#end();
    void expectReturn(this.#sources, this.#staging, desktopApi.call('startDrag'));
  }

  async #stage(): Promise<void> {
    this.#staging = 'under way';
    try {
      this.#staging = await desktopApi.call('prepareDrag', this.#sources, this.#ended.signal);
      if (this.#isOutside && !this.#ended.signal.aborted) this.#leave();
    } catch (error) {
      this.#staging = 'failed';
      const { code, cause, remedy } = explanationOf(error);
      if (code === 'EFBIG') this.#tell('Too large to drag out:', `${cause} ${remedy}`);
      else showError(error);
    }
  }

  /** It stays, because the user's eyes are on another window. */
  #tell(lead: string, detail: string): void {
    const sources = this.#sources;
    const title = `${lead} ${itemsLabel(sources[0], sources.length)}`;
    this.#dismissNotice = showToast({ tone: 'error', title, detail, action: downloadAction(sources) });
  }

  #end(): void {
    this.#ended.abort();
    this.#tracker.end();
    document.documentElement.classList.remove('dragging');
    swallowClick();
  }
}

/** Letting go of the button is also a click, which would change the selection. */
function swallowClick(): void {
  const swallow = (event: Event): void => event.stopPropagation();
  const relent = (): void => removeEventListener('click', swallow, true);
  addEventListener('click', swallow, true);
  for (const type of ['mousedown', 'keydown']) addEventListener(type, relent, { capture: true, once: true });
  addEventListener('click', relent, { capture: true, once: true });
}

export function followOutgoingDrags(): void {
  addEventListener('dragstart', (event) => {
    if (spotsAt(event.target)[0]?.kind !== 'entry') return;
    event.preventDefault();
    const sources = sourcesOf(useTabs().target);
    if (sources.length > 0) new OutgoingDrag(sources, event);
  });
}
