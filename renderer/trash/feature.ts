import { ArchiveRestore, Trash2 } from '@lucide/vue';
import type { Command } from '../core/commands';
import { defineFeature } from '../core/feature';
import { hasSelection, sourcesOf } from '../transfers/actions';
import { deleteForGood, emptyTrash, moveToTrash, purge, restore } from './actions';
import { useTrash } from './store';
import { isTrashShown, showTrash, trashTab } from './trash-tab';
import TrashPlace from './TrashPlace.vue';

const onEntries = {
  menu: 'Edit',
  contexts: ['entry'],
  visible: () => !isTrashShown(),
  enabled: hasSelection,
  changes: ({ first }) => [first?.location],
} satisfies Partial<Command>;

const onTrashed = {
  menu: 'Edit',
  visible: isTrashShown,
  enabled: () => useTrash().selected.length > 0,
} satisfies Partial<Command>;

const commands: Command[] = [
  {
    id: 'entry.trash',
    label: 'Move to Trash',
    icon: Trash2,
    keys: ['Delete'],
    order: 510,
    ...onEntries,
    run: (target) => moveToTrash(sourcesOf(target)),
  },
  {
    id: 'entry.delete',
    label: 'Delete Permanently…',
    keys: ['Shift+Delete'],
    order: 520,
    ...onEntries,
    run: (target) => deleteForGood(sourcesOf(target)),
  },
  {
    id: 'trash.restore',
    label: 'Restore from Trash',
    icon: ArchiveRestore,
    keys: ['Enter'],
    order: 530,
    ...onTrashed,
    run: () => restore(useTrash().selected),
  },
  {
    id: 'trash.purge',
    label: 'Delete from Trash…',
    keys: ['Delete', 'Shift+Delete'],
    order: 540,
    ...onTrashed,
    run: () => purge(useTrash().selected),
  },
  {
    id: 'trash.empty',
    label: 'Empty Trash…',
    order: 550,
    ...onTrashed,
    enabled: () => useTrash().entries.length > 0,
    run: emptyTrash,
  },
  { id: 'go.trash', label: 'Trash', icon: Trash2, keys: ['Alt+T'], menu: 'Go', order: 111.5, run: showTrash },
];

export default defineFeature({ commands, tabKinds: [trashTab], sidebarItems: [TrashPlace] });
