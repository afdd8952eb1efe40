import { ArrowDownUp, CopyPlus, Download, FolderInput, Redo2, Undo2 } from '@lucide/vue';
import { defineAsyncComponent } from 'vue';
import { parentOf, sameLocation } from '../../electron/ipc/contract/location';
import type { Operation } from '../../electron/ipc/contract/transfers';
import { activeFolders, activePane } from '../browser/navigation';
import type { Command } from '../core/commands';
import { openDialog } from '../core/dialogs';
import { defineFeature } from '../core/feature';
import { useTabs } from '../core/tabs';
import type { Target } from '../core/target';
// Not loaded lazily: Enter may follow F5 at once, and must not reach the list.
import AcrossDialog from './AcrossDialog.vue';
import { download, hasSelection, place, sourcesOf, type Placement } from './actions';
import { transfersApi } from './api';
import { openDrawer, toggleDrawer } from './drawer';
import QuestionBanner from './QuestionBanner.vue';
import { ANSWER_KEYS, useQuestions } from './questions';
import { mayQuit, quitWhenDone } from './quitting';
import { reactToChange } from './reactions';
import { useTransfers } from './store';
import TransfersDrawer from './TransfersDrawer.vue';
import TransfersStatus from './TransfersStatus.vue';
import { nounOf } from './words';

const ITEMS_SHOWN = 5;

const DestinationDialog = defineAsyncComponent(() => import('./DestinationDialog.vue'));

/** A move changes the folder that it takes from. */
const sourceIfMoved = (operation: Operation, { first }: Target) => (operation === 'move' ? first?.location : undefined);

const mayLeaveOut = (operation: Operation, { count, first }: Target): boolean =>
  operation === 'copy' && (count > 1 || first?.isFolder === true);

/** It asks first: elsewhere F5 means Refresh, and it is easy to mistake which pane is active. */
const toOtherPane = (operation: Operation): Pick<Command, 'visible' | 'enabled' | 'changes' | 'run'> => ({
  visible: ({ otherFolder }) => otherFolder !== undefined,
  enabled: ({ count, folder, otherFolder }) =>
    count > 0 && (operation === 'copy' || !folder || !otherFolder || !sameLocation(folder, otherFolder)),
  changes: (target) => (target.first ? [target.otherFolder, sourceIfMoved(operation, target)] : []),
  async run(target) {
    const { first, count, otherFolder: to } = target;
    if (!first || !to) return;
    const [sources, firstItems] = [sourcesOf(target), target.items().slice(0, ITEMS_SHOWN)];
    const ends = { from: parentOf(first.location), to, goesLeft: activePane() !== activeFolders()?.panes[0] };
    const asked = { operation, firstItems, count, mayLeaveOut: mayLeaveOut(operation, target), ...ends };
    const agreed = await openDialog<Placement>(AcrossDialog, asked);
    if (agreed) await place(operation, sources, agreed.folder, agreed.exclude);
  },
});

const toChosenFolder = (operation: Operation): Pick<Command, 'enabled' | 'changes' | 'run'> => ({
  enabled: hasSelection,
  changes: (target) => [sourceIfMoved(operation, target)],
  async run(target) {
    const sources = sourcesOf(target);
    const asked = { operation, sources, suggested: target.otherFolder, mayLeaveOut: mayLeaveOut(operation, target) };
    const agreed = await openDialog<Placement>(DestinationDialog, asked);
    if (agreed) await place(operation, sources, agreed.folder, agreed.exclude);
  },
});

/** In an editor's tab the keys of undo and redo mean the text, wherever the focus is. */
const isAmongFiles = ({ folder, count }: Target): boolean =>
  folder !== undefined || count > 0 || useTabs().active?.kind.undoesJobs === true;

const onEntries = { menu: 'Edit', contexts: ['entry'] } satisfies Partial<Command>;

const commands: Command[] = [
  {
    id: 'edit.undo',
    label() {
      const { undoable } = useTransfers();
      return undoable ? `Undo ${nounOf(undoable.kind)}` : 'Undo';
    },
    icon: Undo2,
    keys: ['Ctrl+Z'],
    menu: 'Edit',
    order: 300,
    contexts: ['background'],
    enabled: (target) => isAmongFiles(target) && useTransfers().undoable !== undefined,
    run() {
      const { undoable } = useTransfers();
      return undoable && transfersApi.call('undo', { id: undoable.id });
    },
  },
  {
    id: 'edit.redo',
    label() {
      const kind = useTransfers().redoable?.redoKind;
      return kind ? `Redo ${nounOf(kind)}` : 'Redo';
    },
    icon: Redo2,
    keys: ['Ctrl+Shift+Z', 'Ctrl+Y'],
    menu: 'Edit',
    order: 301,
    contexts: ['background'],
    enabled: (target) => isAmongFiles(target) && useTransfers().redoable !== undefined,
    run() {
      const { redoable } = useTransfers();
      return redoable && transfersApi.call('redo', { id: redoable.id });
    },
  },
  {
    id: 'transfer.copy-across',
    label: 'Copy to Other Pane…',
    icon: CopyPlus,
    keys: ['F5'],
    order: 400,
    inToolbar: true,
    ...onEntries,
    ...toOtherPane('copy'),
  },
  {
    id: 'transfer.move-across',
    label: 'Move to Other Pane…',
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
  {
    id: 'transfer.answer',
    label: 'Answer a Waiting Question…',
    keys: [ANSWER_KEYS],
    whileTyping: true,
    menu: 'View',
    order: 1032,
    enabled: () => useQuestions().waiting.length > 0,
    run() {
      const { waiting, show } = useQuestions();
      return waiting[0] && show(waiting[0]);
    },
  },
];

async function start(): Promise<void> {
  const transfers = useTransfers();
  quitWhenDone();
  transfers.follow(reactToChange);
  await Promise.all([transfers.loadPreferences(), transfers.loadInterrupted()]);
  if (transfers.interrupted.length > 0) openDrawer();
}

export default defineFeature({
  commands,
  drawers: [TransfersDrawer, QuestionBanner],
  statusItems: [TransfersStatus],
  start,
  mayQuit,
});
