import { Columns2, Columns3, RotateCw, ZoomIn, ZoomOut } from '@lucide/vue';
import { defineAsyncComponent } from 'vue';
import type { Command } from '../../core/commands';
import { openDialog } from '../../core/dialogs';
import { usePreferences } from '../../frame/layout';
import { useShares } from '../../shares/store';
import { usePlaces } from '../../sidebar/places';
import { ALL_COLUMNS, COLUMNS } from '../listing/rows';
import { activeFolders } from '../navigation';
import { activePaneOf, otherPaneOf } from '../pane/folders';
import { createPane } from '../pane/pane';
import { isZoomStep } from '../pane/zoom';
import { onPane } from './on-pane';

const ColumnsDialog = defineAsyncComponent(() => import('./ColumnsDialog.vue'));

function toggleSplit(): void {
  const folders = activeFolders();
  if (!folders) return;
  const pane = activePaneOf(folders);
  const share = useShares().all[0]?.name;
  const firstShare = share === undefined ? null : { share, path: '/' };
  const location = pane.location?.share === null ? firstShare : usePlaces().home;
  folders.panes = otherPaneOf(folders) ? [pane] : [pane, createPane({ ...pane.setup(), location })];
  folders.activeIndex = 0;
  pane.focus();
}

const zooming = (named: Pick<Command, 'id' | 'label' | 'icon' | 'keys'>, from: (step: number) => number): Command =>
  onPane({
    ...named,
    whileTyping: true,
    menu: 'View',
    order: 900,
    enabled: ({ view, zoomStep }) => from(zoomStep) !== zoomStep && isZoomStep(view, from(zoomStep)),
    run: ({ zoomStep, zoomTo }) => zoomTo(from(zoomStep)),
  });

export const viewCommands: Command[] = [
  ...(['details', 'thumbnails'] as const).map((view, index) =>
    onPane({
      id: `view.${view}`,
      label: view === 'details' ? 'Details' : 'Thumbnails',
      keys: [`Ctrl+${index + 1}`],
      menu: 'View',
      order: 700 + index,
      checked: (pane) => pane.view === view,
      run: (pane) => (pane.view = view),
    }),
  ),
  zooming({ id: 'zoom.in', label: 'Zoom In', icon: ZoomIn, keys: ['Ctrl++', 'Ctrl+='] }, (step) => step + 1),
  zooming({ id: 'zoom.out', label: 'Zoom Out', icon: ZoomOut, keys: ['Ctrl+-'] }, (step) => step - 1),
  zooming({ id: 'zoom.reset', label: 'Normal Size', keys: ['Ctrl+0'] }, () => 0),
  onPane({
    id: 'view.columns',
    label: 'Columns…',
    icon: Columns3,
    menu: 'View',
    order: 715,
    enabled: ({ view }) => view === 'details',
    run: () => openDialog(ColumnsDialog),
  }),
  ...ALL_COLUMNS.map((column) =>
    onPane({
      id: `sort.${column}`,
      label: COLUMNS[column],
      menu: 'View',
      submenu: 'Sort By',
      order: 710,
      contexts: ['background'],
      checked: ({ order }) => order.column === column,
      run: (pane) => (pane.order = { ...pane.order, column }),
    }),
  ),
  onPane({
    id: 'sort.descending',
    label: 'Descending',
    menu: 'View',
    submenu: 'Sort By',
    order: 800,
    contexts: ['background'],
    checked: ({ order }) => order.descending,
    run: (pane) => (pane.order = { ...pane.order, descending: !pane.order.descending }),
  }),
  {
    id: 'view.hidden',
    label: 'Hidden Files',
    keys: ['Ctrl+H'],
    menu: 'View',
    order: 720,
    contexts: ['background'],
    checked: () => usePreferences().showHidden,
    run: () => usePreferences().$patch((state) => void (state.showHidden = !state.showHidden)),
  },
  onPane({
    id: 'view.refresh',
    label: 'Refresh',
    icon: RotateCw,
    keys: ['Ctrl+R'],
    menu: 'View',
    order: 730,
    run({ listing }) {
      listing?.refresh();
      return useShares().refresh();
    },
  }),
  onPane({
    id: 'view.split',
    label: 'Two Panes',
    icon: Columns2,
    keys: ['F3'],
    menu: 'View',
    order: 1000,
    inToolbar: true,
    checked: () => activeFolders()?.panes.length === 2,
    run: toggleSplit,
  }),
];
