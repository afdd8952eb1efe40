// The kind of tab that shows one folder, or two side by side.
import { Folder, Server } from '@lucide/vue';
import { formatCount, formatNumber, formatSize } from '../../core/format';
import { defineTabKind } from '../../core/tabs';
import { NO_TARGET, type Target } from '../../core/target';
import { usePlaces } from '../../sidebar/places';
import { ALL_COLUMNS, itemOf } from '../listing/rows';
import { activePaneOf, createFolders, FOLDERS_TAB, otherPaneOf, type Folders } from '../pane/folders';
import { DEFAULT_PANE, type Pane, type PaneSetup } from '../pane/pane';
import FoldersTab from './FoldersTab.vue';

function targetOf(folders: Folders): Target {
  const { location: folder, error, readOnly, selection } = activePaneOf(folders);
  const other = otherPaneOf(folders);
  const otherFolder = other?.error ? undefined : (other?.location ?? undefined);
  if (!folder || error) return { ...NO_TARGET, folder: folder ?? undefined, otherFolder };
  const { rows } = selection;
  const [first, items] = [rows[0] && itemOf(folder, rows[0]), () => rows.map((row) => itemOf(folder, row))];
  return { folder, writable: !readOnly, otherFolder, count: rows.length, first, items };
}

function statusOf({ listing, rows, loading, error, selection, filter }: Pane): string {
  if (!listing || error) return '';
  const { totalCount } = listing.rowSet.shown.value;
  if (loading) return totalCount > 0 ? `Reading… ${formatCount(totalCount, 'item')}` : '';
  if (selection.rows.length > 0) {
    const files = selection.rows.filter(({ type }) => type === 'file');
    const size = files.length > 0 ? ` (${formatSize(files.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0))})` : '';
    return `${formatNumber(selection.rows.length)} of ${formatNumber(rows.length)} selected${size}`;
  }
  if (filter) return `${formatNumber(rows.length)} of ${formatCount(totalCount, 'item')}`;
  const hidden = totalCount > rows.length ? `, ${formatNumber(totalCount - rows.length)} hidden` : '';
  return formatCount(rows.length, 'item') + hidden;
}

const fieldsOf = (saved: unknown): Record<string, unknown> => Object(saved) as Record<string, unknown>;

/** Whatever is not understood takes its default. */
function restorePane(saved: unknown): PaneSetup {
  const { location, view, order } = fieldsOf(saved);
  const [{ share, path }, { column, descending }] = [fieldsOf(location), fieldsOf(order)];
  return {
    location: typeof path === 'string' && (typeof share === 'string' || share === null) ? { share, path } : null,
    view: view === 'thumbnails' ? view : DEFAULT_PANE.view,
    order: { column: ALL_COLUMNS.find((known) => known === column) ?? 'name', descending: descending === true },
  };
}

/** Apart from `keep`, so that it holds on to no pane and none of its rows. */
const reviver = (first: PaneSetup, second: PaneSetup | undefined, rest: Omit<Folders, 'panes'>) => (): Folders => ({
  ...createFolders(first, second),
  ...rest,
});

export const foldersTab = defineTabKind<Folders>({
  name: FOLDERS_TAB,
  component: FoldersTab,
  icon: (folders) => (activePaneOf(folders).location?.share === null ? Folder : Server),
  title: (folders) => usePlaces().labelOf(activePaneOf(folders).location),
  location: (folders) => activePaneOf(folders).location ?? undefined,
  acceptsDrops: true,
  status: (folders) => statusOf(activePaneOf(folders)),
  target: targetOf,
  save: ({ panes, activeIndex, split }) => ({ panes: panes.map((pane) => pane.setup()), activeIndex, split }),
  keep({ panes: [first, second], activeIndex, split }) {
    const whole = (pane: Pane): PaneSetup => ({ ...pane.setup(), trail: pane.trail() });
    return reviver(whole(first), second && whole(second), { activeIndex, split });
  },
  restore(saved) {
    const { panes, activeIndex, split } = fieldsOf(saved);
    const [first, second] = Array.isArray(panes) ? panes.map(restorePane) : [];
    return (
      first && {
        ...createFolders(first, second),
        activeIndex: second && activeIndex === 1 ? 1 : 0,
        split: typeof split === 'number' && split > 0 && split < 1 ? split : 0.5,
      }
    );
  },
});
