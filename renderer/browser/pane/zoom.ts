// The sizes of each view, from the smallest to the largest.

export type View = 'details' | 'thumbnails';

export interface Sizes {
  picturePx: number;
  fontPx: number;
}

const sizes = (picturePx: number, fontPx: number): Sizes => ({ picturePx, fontPx });

const STEPS: Record<View, Record<number, Sizes> & { 0: Sizes }> = {
  details: { [-1]: sizes(16, 12), 0: sizes(20, 13), 1: sizes(26, 14), 2: sizes(32, 16), 3: sizes(40, 18) },
  thumbnails: { [-1]: sizes(44, 12), 0: sizes(64, 13), 1: sizes(96, 13), 2: sizes(128, 14), 3: sizes(192, 15) },
};

export const isZoomStep = (view: View, step: number): boolean => step in STEPS[view];

export const NORMAL_FONT_PX = STEPS.details[0].fontPx;

export const sizesAt = (view: View, step: number): Sizes => STEPS[view][step] ?? STEPS[view][0];

/** One notch of a mouse's wheel is at least this much. A touchpad sends it in small parts. */
const NOTCH_PX = 50;

/** Gives a handler that turns Ctrl and the wheel into steps. */
export function zoomByWheel(zoom: (by: 1 | -1) => void): (event: WheelEvent) => void {
  let turnedPx = 0;
  return ({ ctrlKey, deltaY }) => {
    turnedPx = ctrlKey ? turnedPx + deltaY : 0;
    if (Math.abs(turnedPx) < NOTCH_PX) return;
    zoom(turnedPx < 0 ? 1 : -1);
    turnedPx = 0;
  };
}
