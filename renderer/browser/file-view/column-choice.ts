// Changes to the user's choice of columns, which holds for every pane.
import { DEFAULT_PREFERENCES, usePreferences } from '../../frame/layout';
import { clampWidth, type Detail } from './column-layout';

export const isColumnChosen = (column: Detail): boolean => usePreferences().columns.shown.includes(column);

export function toggleColumn(column: Detail): void {
  const preferences = usePreferences();
  const others = preferences.columns.shown.filter((other) => other !== column);
  preferences.columns = { ...preferences.columns, shown: isColumnChosen(column) ? others : [...others, column] };
}

/** Undefined gives it back its usual width. */
export function sizeColumn(column: Detail, widthPx: number | undefined): void {
  const preferences = usePreferences();
  const others = Object.entries(preferences.columns.widthsPx).filter(([other]) => other !== column);
  const widthsPx = Object.fromEntries(
    widthPx === undefined ? others : [...others, [column, clampWidth(column, widthPx)]],
  );
  preferences.columns = { ...preferences.columns, widthsPx };
}

export function resetColumns(): void {
  usePreferences().columns = DEFAULT_PREFERENCES.columns;
}
