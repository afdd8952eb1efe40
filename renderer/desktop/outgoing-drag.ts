// A drag that begins in the window is followed by the pointer alone. Only when it leaves the window does the desktop
// take it over, since a drag of the desktop's must carry real paths from its first moment. The process that mounts
// starts while the pointer is on its way. The mount itself waits: its folder could appear in a pane, under the pointer.
import type { Location } from '../../electron/ipc/contract/location';
import { spotsAt } from '../core/spots';
import { useTabs } from '../core/tabs';
import { showError, showToast } from '../core/toasts';
import { download, sourcesOf } from '../transfers/actions';
import { itemsLabel } from '../transfers/words';
import { desktopApi, handoutApi } from './api';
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
  #paths: 'not begun' | 'under way' | 'failed' | string[] = 'not begun';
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
    for (const share of new Set(sources.map(({ share }) => share)))
      if (share !== null) void handoutApi.call('warm', share);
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
    if (!this.#isOutside) void this.#tracker.drop(event);
    else if (this.#paths === 'under way') this.#tellTooSoon();
  }

  #leave(): void {
    this.#tracker.leave();
    if (this.#paths === 'not begun') void this.#prepare();
    if (!Array.isArray(this.#paths)) return;
    this.#end();
    void expectReturn(this.#sources, this.#paths, desktopApi.call('startDrag'));
  }

  async #prepare(): Promise<void> {
    this.#paths = 'under way';
    try {
      this.#paths = await desktopApi.call('prepareDrag', this.#sources, this.#ended.signal);
      if (this.#isOutside && !this.#ended.signal.aborted) this.#leave();
    } catch (error) {
      this.#paths = 'failed';
      showError(error);
    }
  }

  /** As an error it stays, because the user's eyes are on another window. */
  #tellTooSoon(): void {
    const sources = this.#sources;
    showToast({
      tone: 'error',
      title: `You let go too soon to drag out ${itemsLabel(sources[0], sources.length)}`,
      detail: 'It was not yet ready for other programs. Hold the button until the pointer changes, or download it.',
      action: { label: 'Download', run: () => download(sources) },
    });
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
