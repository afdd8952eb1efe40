import { FilePlus, FolderOpen, FolderPlus, Link } from '@lucide/vue';
import { nameOf, type Location } from '../../../electron/ipc/contract/location';
import type { Command } from '../../core/commands';
import { ask, openDialog } from '../../core/dialogs';
import { formatCount } from '../../core/format';
import { useTabs } from '../../core/tabs';
import type { Target } from '../../core/target';
import { openFolder, openItems, reveal } from '../navigation';
import { createFolders } from '../pane/folders';
import { DEFAULT_PANE } from '../pane/pane';
import { foldersTab } from '../tab/folders-tab';
import NewEntryDialog from './NewEntryDialog.vue';
import { folderMeant, onPane } from './on-pane';

/** Opening more than this at once is more likely a slip than a wish. */
const MANY_TO_OPEN = 10;

async function open({ count, items }: Target): Promise<void> {
  if (count > MANY_TO_OPEN) {
    const choices = [{ value: 'open', label: 'Open All' }];
    if (!(await ask({ title: `Open ${formatCount(count, 'item')}?`, message: 'Each opens by itself.', choices })))
      return;
  }
  await openItems(items());
}

const newEntry = (kind: 'folder' | 'file' | 'link', named: Pick<Command, 'label' | 'icon' | 'keys' | 'order'>) =>
  onPane({
    ...named,
    id: `new.${kind}`,
    menu: 'File',
    contexts: ['background'],
    enabled: (_, { writable }) => writable,
    changes: ({ folder }) => [folder],
    async run(pane, { folder, count, first }) {
      const linkTarget = count === 1 && first ? nameOf(first.location) : '';
      const isTaken = (name: string) => pane.listing?.rowSet.has(name) ?? false;
      const made = await openDialog<Location>(NewEntryDialog, { kind, folder, linkTarget, isTaken });
      if (made) reveal(made);
    },
  });

export const fileCommands: Command[] = [
  {
    id: 'entry.open',
    label: 'Open',
    icon: FolderOpen,
    keys: ['Enter', 'Alt+Down'],
    menu: 'File',
    order: 100,
    contexts: ['entry'],
    enabled: ({ count }) => count > 0,
    run: open,
  },
  {
    id: 'entry.openInTab',
    label: 'Open in New Tab',
    keys: ['Ctrl+Enter'],
    menu: 'File',
    order: 101,
    contexts: ['entry', 'share', 'place', 'bookmark'],
    visible: (target) => folderMeant(target) !== undefined,
    run: (target) => openFolder(folderMeant(target) ?? null, { newTab: true }),
  },
  newEntry('folder', { label: 'New Folder…', icon: FolderPlus, keys: ['Ctrl+Shift+N', 'F7'], order: 200 }),
  newEntry('file', { label: 'New File…', icon: FilePlus, keys: ['Ctrl+N'], order: 210 }),
  newEntry('link', { label: 'New Link…', icon: Link, keys: ['Ctrl+Shift+L'], order: 220 }),
  {
    id: 'tab.new',
    label: 'New Tab',
    keys: ['Ctrl+T'],
    whileTyping: true,
    menu: 'File',
    order: 1000,
    run() {
      const tabs = useTabs();
      const last = tabs.ofKind(foldersTab)[0]?.state;
      const [first = DEFAULT_PANE, second] = last?.panes.map((pane) => pane.setup()) ?? [];
      tabs.open(foldersTab, { ...last, ...createFolders(first, second), activeIndex: last?.activeIndex ?? 0 });
    },
  },
];
