// `<span v-cut>{{ name }}</span>` shows a text that is too long with its middle left out; `v-cut="2"` gives it two lines.
//
// The element keeps its whole text, for screen readers and for its own width, and controls.css draws `data-cut` in its
// place. Measuring waits for the ResizeObserver, which runs once a frame after layout, so no row forces a layout.
import type { Directive } from 'vue';
import { fitOneLine, fitTwoLines } from './fit-text';
import { rulerFor } from './ruler';

/** Layout rounds widths, and a canvas does not. */
const ROUNDING_PX = 0.1;
const MAX_ROUGHNESS = 1.25;

const texts = new WeakMap<Element, string | null>();

/** Empty if the element shows its text well as it is. */
function shortened({ target, contentRect: { width } }: ResizeObserverEntry): string {
  if (width === 0 || target.scrollWidth <= target.clientWidth) return '';
  const { exactPx, roughPx } = rulerFor(target);
  const text = target.textContent;
  // What overflows may be the cut of the text that it had before. Unless the text is far too wide, look closely.
  if (roughPx(text) < width * MAX_ROUGHNESS && exactPx(text) <= width + ROUNDING_PX) return '';
  const fit = target.getAttribute('data-lines') === '2' ? fitTwoLines : fitOneLine;
  return fit(text, (part) => roughPx(part) <= width);
}

const observer = new ResizeObserver((entries) => {
  // Everything is read before anything is written, since a write would make the next read lay the page out again.
  const cuts = entries.map(shortened);
  entries.forEach(({ target }, index) => {
    if (target.getAttribute('data-cut') !== cuts[index]) target.setAttribute('data-cut', cuts[index] ?? '');
  });
});

function follow(element: Element, { value = 1 }: { value: 1 | 2 | undefined }): void {
  const lines = String(value);
  if (texts.get(element) === element.textContent && element.getAttribute('data-lines') === lines) return;
  texts.set(element, element.textContent);
  element.setAttribute('data-lines', lines);
  // An old cut is replaced before it is painted, which is cheaper than taking it away first.
  if (!element.hasAttribute('data-cut')) element.setAttribute('data-cut', '');
  // A new observation is reported even if the size is as it was.
  observer.unobserve(element);
  observer.observe(element);
}

export const vCut: Directive<Element, 1 | 2 | undefined> = {
  mounted: follow,
  updated: follow,
  beforeUnmount: (element) => observer.unobserve(element),
};
