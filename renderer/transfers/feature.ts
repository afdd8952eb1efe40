import { ArrowDownUp, CopyPlus, Download, FolderInput, Undo2 } from '@lucide/vue';
import { defineAsyncComponent } from 'vue';
import { sameLocation, type Location } from '../../electron/ipc/contract/location';
import type { Operation } from '../../electron/ipc/contract/transfers';
import type { Command } from '../core/commands';
import { openDialog } from '../core/dialogs';
import { defineFeature } from '../core/feature';
import type { Target } from '../core/target';
import { canRemove, download, hasSelection, isReadOnly, place, sourcesOf } from './actions';
import { transfersApi } from './api';
import { toggleDrawer } from './drawer';
import { mayQuit, quitWhenDone } from './quitting';
import { putQuestions, reactToChange } from './reactions';
import { useTransfers } from './store';
import TransfersDrawer from './TransfersDrawer.vue';
import TransfersStatus from './TransfersStatus.vue';
import { nounOf } from './words';

const DestinationDialog = defineAsyncComponent(() => import('./DestinationDialog.vue'));

const mayTake = (operation: Operation): ((target: Target) => boolean) =>
  operation === 'move' ? canRemove : hasSelection;

const toOtherPane = (operation: Operation): Pick<Command, 'visible' | 'enabled' | 'run'> => ({
  visible: ({ otherFolder }) => otherFolder !== undefined,
  enabled(target) {
    const { folder, otherFolder } = target;
    if (!otherFolder || isReadOnly(otherFolder) || !mayTake(operation)(target)) return false;
    return operation === 'copy' || !folder || !sameLocation(folder, otherFolder);
  },
  run: (target) => target.otherFolder && place(operation, sourcesOf(target), target.otherFolder),
});

const toChosenFolder = (operation: Operation): Pick<Command, 'enabled' | 'run'> => ({
  enabled: mayTake(operation),
  async run(target) {
    const sources = sourcesOf(target);
    const folder = await openDialog<Location>(DestinationDialog, { operation, sources, suggested: target.otherFolder });
    if (folder) await place(operation, sources, folder);
  },
});

const onEntries = { menu: 'Edit', contexts: ['entry'] } satisfies Partial<Command>;

const commands: Command[] = [
  {
    id: 'edit.undo',
    label() {
      const { undoable } = useTransfers();
      return undoable ? `Undo ${nounOf(undoable)}` : 'Undo';
    },
    icon: Undo2,
    keys: ['Ctrl+Z'],
    menu: 'Edit',
    order: 300,
    contexts: ['background'],
    // In an editor's tab the key means the text, wherever the focus is.
    enabled: ({ folder, count }) => (folder !== undefined || count > 0) && useTransfers().undoable !== undefined,
    run() {
      const { undoable } = useTransfers();
      return undoable && transfersApi.call('undo', { id: undoable.id });
    },
  },
  {
    id: 'transfer.copy-across',
    label: 'Copy to Other Pane',
    icon: CopyPlus,
    keys: ['F5'],
    order: 400,
    toolbar: 'end',
    ...onEntries,
    ...toOtherPane('copy'),
  },
  {
    id: 'transfer.move-across',
    label: 'Move to Other Pane',
    icon: FolderInput,
    keys: ['Shift+F5'],
    order: 401,
    ...onEntries,
    ...toOtherPane('move'),
  },
  { id: 'transfer.copy-to', label: 'Copy To…', keys: ['Ctrl+F5'], order: 410, ...onEntries, ...toChosenFolder('copy') },
  {
    id: 'transfer.move-to',
    label: 'Move To…',
    keys: ['Ctrl+Shift+F5'],
    order: 411,
    ...onEntries,
    ...toChosenFolder('move'),
  },
  {
    id: 'transfer.download',
    label: 'Download',
    icon: Download,
    keys: ['Ctrl+Shift+D'],
    order: 420,
    ...onEntries,
    visible: ({ first }) => first?.location.share !== null,
    enabled: hasSelection,
    run: (target) => download(sourcesOf(target)),
  },
  {
    id: 'transfer.verify',
    label: 'Verify Copies',
    menu: 'Edit',
    order: 430,
    checked: () => useTransfers().verify,
    run: () => useTransfers().setVerify(!useTransfers().verify),
  },
  {
    id: 'view.transfers',
    label: 'Transfers',
    icon: ArrowDownUp,
    keys: ['Ctrl+J'],
    whileTyping: true,
    menu: 'View',
    order: 1031,
    checked: () => useTransfers().isDrawerOpen,
    run: toggleDrawer,
  },
];

async function start(): Promise<void> {
  const transfers = useTransfers();
  putQuestions();
  quitWhenDone();
  transfers.follow(reactToChange);
  await Promise.all([transfers.loadPreferences(), transfers.loadInterrupted()]);
  if (transfers.interrupted.length > 0) transfers.isDrawerOpen = true;
}

export default defineFeature({ commands, drawers: [TransfersDrawer], statusItems: [TransfersStatus], start, mayQuit });
