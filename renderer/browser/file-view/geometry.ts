// Where each row lies. Every line has the same height, so this is arithmetic and costs nothing per row.
import { sizesAt, type View } from '../pane/zoom';

export interface Geometry {
  /** Rows side by side. */
  columns: number;
  columnPx: number;
  linePx: number;
  /** The column headings, which cover the top of the list. */
  headerPx: number;
  /** Blank space before the first line, and to each side. */
  marginPx: number;
}

export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** What a tile adds to its picture: in width, usually and at least; in height, besides two lines for the name. */
const TILE_PX = { usualSides: 48, leastSides: 24, below: 24 };
const LINE_HEIGHT = 1.4;

export function geometryOf(view: View, widthPx: number, { picturePx, fontPx } = sizesAt(view, 0)): Geometry {
  const marginPx = 4;
  const roomPx = Math.max(1, widthPx - 2 * marginPx);
  if (view === 'details') return { columns: 1, columnPx: roomPx, linePx: picturePx + 6, headerPx: 27, marginPx };
  const usual = Math.round(roomPx / (picturePx + TILE_PX.usualSides));
  const columns = Math.max(1, Math.min(usual, Math.floor(roomPx / (picturePx + TILE_PX.leastSides))));
  const linePx = picturePx + Math.ceil(2 * LINE_HEIGHT * fontPx) + TILE_PX.below;
  return { columns, columnPx: Math.floor(roomPx / columns), linePx, headerPx: 0, marginPx };
}

export const topOf = ({ columns, linePx, marginPx }: Geometry, index: number): number =>
  marginPx + Math.floor(index / columns) * linePx;

export const leftOf = ({ columns, columnPx, marginPx }: Geometry, index: number): number =>
  marginPx + (index % columns) * columnPx;

/** With room below the last line to click on. */
export const heightOf = (geometry: Geometry, count: number): number =>
  count === 0 ? 0 : topOf(geometry, count - 1) + geometry.linePx + 24;

/** The rows that a box touches, in order. */
export function indexesIn({ columns, columnPx, linePx, marginPx }: Geometry, count: number, box: Box): number[] {
  const cell = (px: number, sizePx: number): number => Math.floor((px - marginPx) / sizePx);
  const [firstColumn, lastColumn] = [
    Math.max(0, cell(box.left, columnPx)),
    Math.min(columns - 1, cell(box.right, columnPx)),
  ];
  const lastLine = Math.min(cell(box.bottom, linePx), Math.floor(count / columns));
  const indexes = [];
  for (let line = Math.max(0, cell(box.top, linePx)); line <= lastLine; line++) {
    for (let column = firstColumn; column <= lastColumn && line * columns + column < count; column++) {
      indexes.push(line * columns + column);
    }
  }
  return indexes;
}

/** Where a key takes the cursor from `index`, which is -1 if there is none. Undefined for a key that does not. */
export function moveByKey({ columns, linePx }: Geometry, key: string, index: number, count: number, heightPx: number) {
  const page = Math.max(1, Math.floor(heightPx / linePx) - 1) * columns;
  const steps: Record<string, number> = {
    ArrowUp: -columns,
    ArrowDown: columns,
    PageUp: -page,
    PageDown: page,
    Home: -Infinity,
    End: Infinity,
    ...(columns > 1 && { ArrowLeft: -1, ArrowRight: 1 }),
  };
  const step = steps[key];
  if (step === undefined) return undefined;
  if (index < 0) return key === 'End' ? count - 1 : 0;
  const onLine = (other: number): boolean => Math.floor(other / columns) === Math.floor(index / columns);
  const to = Math.max(0, Math.min(count - 1, index + step));
  // Up from the first line and down from the last go nowhere.
  return (key === 'ArrowUp' || key === 'ArrowDown') && onLine(to) ? index : to;
}
