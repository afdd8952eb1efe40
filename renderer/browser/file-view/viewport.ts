// Which part of a pane's rows is in sight. `pane.offsetPx` is the truth, and the scroll bar follows it.
import { computed, onMounted, proxyRefs, shallowRef, watch, type ShallowRef } from 'vue';
import { useElementSize } from '../../ui/element-size';
import { bisect } from '../listing/sliced';
import type { Pane } from '../pane/pane';
import { geometryOf, heightOf, indexesIn, topOf } from './geometry';

/** Chromium lays out nothing much taller. Past it, a pixel of the scroll bar stands for several of the list. */
const MAX_CANVAS_PX = 8_000_000;
const OVERSCAN_PX = 104;

export function useViewport(pane: Pane, scroller: Readonly<ShallowRef<HTMLElement | null>>) {
  const size = useElementSize(scroller);
  const scrollTopPx = shallowRef(0);

  const geometry = computed(() => geometryOf(pane.view, size.width, pane.sizes));
  const heightPx = computed(() => Math.max(0, size.height - geometry.value.headerPx));
  const contentPx = computed(() => heightOf(geometry.value, pane.rows.length));
  const canvasPx = computed(() => Math.min(contentPx.value, MAX_CANVAS_PX));
  const maxOffsetPx = computed(() => Math.max(0, contentPx.value - heightPx.value));
  const scale = computed(() =>
    contentPx.value > MAX_CANVAS_PX ? maxOffsetPx.value / (MAX_CANVAS_PX - heightPx.value) : 1,
  );
  /** Add it to a position in the list to get one on the canvas. */
  const shiftPx = computed(() => (scale.value === 1 ? 0 : Math.round(scrollTopPx.value - pane.offsetPx)));

  const between = (top: number, bottom: number): number[] =>
    indexesIn(geometry.value, pane.rows.length, { left: 0, right: size.width, top, bottom });

  /** The cursor's row is always among them: it may be being renamed, and a screen reader points at it. */
  const drawn = computed(() => {
    const indexes = between(pane.offsetPx - OVERSCAN_PX, pane.offsetPx + heightPx.value + OVERSCAN_PX);
    const { cursorIndex } = pane.selection;
    return cursorIndex < 0 || indexes.includes(cursorIndex) ? indexes : [...indexes, cursorIndex].sort((a, b) => a - b);
  });

  function scrollTo(offsetPx: number): void {
    pane.offsetPx = Math.max(0, Math.min(maxOffsetPx.value, offsetPx));
  }

  function bringIntoView(index: number): void {
    const { linePx, marginPx } = geometry.value;
    const top = topOf(geometry.value, index);
    scrollTo(Math.min(top - marginPx, Math.max(pane.offsetPx, top + linePx + marginPx - heightPx.value)));
  }

  function onScroll(): void {
    const now = scroller.value?.scrollTop ?? 0;
    if (now === scrollTopPx.value) return;
    scrollTopPx.value = now;
    scrollTo(now * scale.value);
  }

  function moveScrollBar(): void {
    const wanted = pane.offsetPx / scale.value;
    if (!scroller.value || Math.abs(scrollTopPx.value - wanted) < 1) return;
    scroller.value.scrollTop = wanted;
    scrollTopPx.value = scroller.value.scrollTop;
  }
  onMounted(() => watch([() => pane.offsetPx, scale, canvasPx], moveScrollBar, { flush: 'post', immediate: true }));

  // When rows come or go, or the tiles flow anew, the row at the top stays there. A zoom keeps the cursor in sight.
  watch(
    [() => pane.listing, () => pane.listing?.rowSet.shown.value, geometry, maxOffsetPx],
    ([listing, now, shape], [oldListing, before, oldShape]) => {
      if (listing !== oldListing || !now || !before) return;
      if (now.arrangement !== before.arrangement) {
        const followsCursor = pane.selection.rows.length > 0 && pane.selection.cursorIndex >= 0;
        scrollTo(0);
        if (followsCursor) bringIntoView(pane.selection.cursorIndex);
        return;
      }
      const { cursorIndex } = pane.selection;
      const cursorPx = topOf(oldShape, cursorIndex) - pane.offsetPx;
      const sawCursor = cursorIndex >= 0 && cursorPx >= 0 && cursorPx < heightPx.value;
      if (pane.offsetPx > 0) {
        const oldIndex = Math.floor(pane.offsetPx / oldShape.linePx) * oldShape.columns;
        const row = before.rows[oldIndex];
        const index = row ? bisect(now.rows, row, now.arrangement.compare) : oldIndex;
        const intoRowPx = shape.linePx === oldShape.linePx ? pane.offsetPx - topOf(oldShape, oldIndex) : 0;
        scrollTo(topOf(shape, index) + intoRowPx);
      }
      if (sawCursor && shape.linePx !== oldShape.linePx) bringIntoView(cursorIndex);
    },
  );

  watch(
    [() => pane.scrollWish, () => pane.loading, () => pane.selection.cursorIndex, heightPx],
    ([wish, loading, index]) => {
      if (wish === undefined || heightPx.value === 0) return;
      if (wish === 'cursor' && index >= 0) bringIntoView(index);
      else if (wish !== 'cursor' && !loading) scrollTo(wish);
      else return;
      if (!loading) pane.scrollWish = undefined;
    },
  );

  return proxyRefs({ geometry, heightPx, canvasPx, shiftPx, drawn, scrollTo, bringIntoView, onScroll });
}

export type Viewport = ReturnType<typeof useViewport>;
