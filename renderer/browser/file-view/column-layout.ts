// Which columns a pane has room for, and how wide they are. The name takes what the others leave.
// Widths here are those of the normal zoom.
import { ALL_COLUMNS, type Column } from '../listing/rows';

export type Detail = Exclude<Column, 'name'>;

interface Measures {
  leastPx: number;
  usualPx: number;
  /** It shows only if that leaves the name this much. */
  namePx: number;
}

/** In the order in which they get room. */
export const MEASURES: Record<Detail, Measures> = {
  modified: { leastPx: 72, usualPx: 108, namePx: -Infinity },
  size: { leastPx: 68, usualPx: 80, namePx: 120 },
  mode: { leastPx: 88, usualPx: 96, namePx: 120 },
  owner: { leastPx: 60, usualPx: 88, namePx: 120 },
  type: { leastPx: 72, usualPx: 136, namePx: 260 },
};

export const MAX_COLUMN_PX = 400;
export const DETAILS = ALL_COLUMNS.filter((column) => column !== 'name');

/** What the name keeps against a width that the user has set, and against one that is only the usual. */
const LEAST_NAME_PX = 120;
const COMFORTABLE_NAME_PX = 220;

export interface ColumnChoice {
  shown: readonly string[];
  /** Only those that the user has set. */
  widthsPx: Partial<Record<string, number>>;
}

export interface PlacedColumn {
  column: Detail;
  widthPx: number;
}

export const clampWidth = (column: Detail, widthPx: number): number =>
  Math.round(Math.max(MEASURES[column].leastPx, Math.min(MAX_COLUMN_PX, widthPx)));

/** Which columns show depends on their least widths alone, so sizing one never drives out another. */
export function layOutColumns({ shown, widthsPx }: ColumnChoice, roomPx: number): PlacedColumn[] {
  const widths = new Map<Detail, number>();
  let namePx = roomPx;
  for (const [column, measures] of Object.entries(MEASURES) as [Detail, Measures][]) {
    if (!shown.includes(column) || namePx - measures.leastPx < measures.namePx) continue;
    widths.set(column, measures.leastPx);
    namePx -= measures.leastPx;
  }
  const isSet = (column: Detail): number => Number(widthsPx[column] !== undefined);
  for (const column of [...widths.keys()].sort((a, b) => isSet(b) - isSet(a))) {
    const { leastPx, usualPx } = MEASURES[column];
    const sparePx = Math.max(0, namePx - (isSet(column) ? LEAST_NAME_PX : COMFORTABLE_NAME_PX));
    const widthPx = Math.min(clampWidth(column, widthsPx[column] ?? usualPx), Math.floor(leastPx + sparePx));
    widths.set(column, widthPx);
    namePx -= widthPx - leastPx;
  }
  return DETAILS.flatMap((column) => {
    const widthPx = widths.get(column);
    return widthPx === undefined ? [] : { column, widthPx };
  });
}
