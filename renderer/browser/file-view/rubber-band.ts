import { onBeforeUnmount, shallowRef, type ShallowRef } from 'vue';
import type { Pane } from '../pane/pane';
import { indexesIn, type Box } from './geometry';
import type { Viewport } from './viewport';

/** A press that moves less than this is a click. */
const SLACK_PX = 4;
/** Of the pointer's distance past the edge, in each frame. */
const SCROLL_SHARE = 0.5;

/** Selecting by dragging a box, which scrolls the list when it passes an edge. The box is in the list's own pixels. */
export function useRubberBand(pane: Pane, viewport: Viewport, scroller: Readonly<ShallowRef<HTMLElement | null>>) {
  const box = shallowRef<Box>();
  let dragging: AbortController | undefined;

  function end(): void {
    dragging?.abort();
    box.value = undefined;
  }

  /** `kept` stays selected whatever the box holds. */
  function begin(press: MouseEvent, kept: ReadonlySet<string>): void {
    if (!scroller.value) return;
    end();
    const { signal } = (dragging = new AbortController());
    const { clientWidth } = scroller.value;
    const bounds = scroller.value.getBoundingClientRect();
    const top = bounds.top + viewport.geometry.headerPx;
    const pointOf = ({ clientX, clientY }: MouseEvent) => ({
      x: Math.max(0, Math.min(clientWidth, clientX - bounds.left)),
      y: Math.max(0, Math.min(viewport.heightPx, clientY - top)) + pane.offsetPx,
    });
    const from = pointOf(press);
    let pointer = press;
    let lastRange = '';

    function update(): void {
      const { x, y } = pointOf(pointer);
      if (!box.value && Math.hypot(x - from.x, y - from.y) < SLACK_PX) return;
      const [left, right] = [Math.min(x, from.x), Math.max(x, from.x)];
      box.value = { left, right, top: Math.min(y, from.y), bottom: Math.max(y, from.y) };
      const indexes = indexesIn(viewport.geometry, pane.rows.length, box.value);
      const range = [indexes[0], indexes.at(-1), indexes.length].join();
      if (range === lastRange) return;
      lastRange = range;
      const names = indexes.flatMap((index) => pane.rows[index]?.name ?? []);
      pane.selection.set([...kept, ...names], names[0]);
    }

    function scrollAtEdges(): void {
      if (signal.aborted) return;
      const pastEdgePx = Math.min(0, pointer.clientY - top) + Math.max(0, pointer.clientY - bounds.bottom);
      if (box.value) viewport.scrollTo(pane.offsetPx + pastEdgePx * SCROLL_SHARE);
      update();
      requestAnimationFrame(scrollAtEdges);
    }

    const follow = (move: MouseEvent): void => {
      pointer = move;
      update();
    };
    addEventListener('mousemove', follow, { signal });
    addEventListener('mouseup', end, { signal });
    addEventListener('blur', end, { signal });
    requestAnimationFrame(scrollAtEdges);
  }

  onBeforeUnmount(end);
  return { box, begin };
}
