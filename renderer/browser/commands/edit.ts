import { ListFilter, Pencil } from '@lucide/vue';
import { formatLocation } from '../../../electron/ipc/contract/location';
import type { Command } from '../../core/commands';
import { appWindow } from '../../core/ipc';
import { activePane } from '../navigation';
import type { Pane } from '../pane/pane';
import { renameSeveral } from '../rename-several/start';
import { onPane } from './on-pane';

const isListed = ({ location, error }: Pane): boolean => location !== null && !error;

export const editCommands: Command[] = [
  {
    id: 'entry.copyLocation',
    label: 'Copy Location',
    keys: ['Ctrl+Shift+C'],
    menu: 'Edit',
    order: 390,
    contexts: ['entry', 'background', 'place', 'bookmark'],
    enabled: ({ count, folder }) => count > 0 || folder !== undefined,
    run({ count, items, folder }) {
      const locations = count === 0 && folder ? [folder] : items().map(({ location }) => location);
      return appWindow.call('copyText', locations.map(formatLocation).join('\n'));
    },
  },
  onPane({
    id: 'entry.rename',
    label: 'Rename',
    icon: Pencil,
    keys: ['F2'],
    menu: 'Edit',
    order: 500,
    contexts: ['entry'],
    visible: () => activePane() !== undefined,
    enabled: (_, { count }) => count > 0,
    changes: ({ first }) => [first?.location],
    run(pane, { count }) {
      if (count > 1) return renameSeveral(pane);
      pane.renaming = pane.selection.rows[0]?.name;
      if (pane.renaming !== undefined) pane.select([pane.renaming]);
      return undefined;
    },
  }),
  onPane({
    id: 'select.all',
    label: 'Select All',
    keys: ['Ctrl+A'],
    menu: 'Edit',
    order: 600,
    contexts: ['background'],
    enabled: isListed,
    run: ({ selection }) => selection.selectAll(),
  }),
  onPane({
    id: 'select.none',
    label: 'Select None',
    keys: ['Ctrl+Shift+A'],
    menu: 'Edit',
    order: 605,
    enabled: (_, { count }) => count > 0,
    run: ({ selection }) => selection.set([]),
  }),
  onPane({
    id: 'select.invert',
    label: 'Invert Selection',
    keys: ['Ctrl+Shift+I'],
    menu: 'Edit',
    order: 610,
    enabled: isListed,
    run: ({ selection }) => selection.invert(),
  }),
  onPane({
    id: 'view.filter',
    label: 'Filter',
    icon: ListFilter,
    keys: ['Ctrl+I', '/'],
    menu: 'Edit',
    order: 620,
    enabled: isListed,
    run: (pane) => pane.askForFilter(),
  }),
];
