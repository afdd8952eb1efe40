import { ClipboardPaste, Copy, Scissors, SquareTerminal } from '@lucide/vue';
import type { Command } from '../core/commands';
import { defineFeature } from '../core/feature';
import type { Target } from '../core/target';
import { hasSelection, sourcesOf } from '../transfers/actions';
import { isCut, paste, putOnClipboard, recheckCut, warnIfCutCannotMove } from './clipboard';
import DragBadge from './DragBadge.vue';
import { followIncomingDrags } from './incoming-drag';
import { followOutgoingDrags } from './outgoing-drag';
import { openTerminal, terminalFolderOf } from './terminal';

/** The words of a message can be selected too, and then Ctrl+C means them. */
const hasTextSelected = (): boolean =>
  getSelection()?.isCollapsed === false && !document.activeElement?.closest('[role=grid], [role=listbox], [role=menu]');

const takesPaste = ({ folder, writable }: Target): boolean => folder !== undefined && writable;

const commands: Command[] = [
  {
    id: 'clipboard.cut',
    label: 'Cut',
    icon: Scissors,
    keys: ['Ctrl+X'],
    menu: 'Edit',
    order: 310,
    contexts: ['entry'],
    enabled: hasSelection,
    changes: ({ first }) => [first?.location],
    run: (target) => putOnClipboard('move', sourcesOf(target)),
  },
  {
    id: 'clipboard.copy',
    label: 'Copy',
    icon: Copy,
    keys: ['Ctrl+C', 'Ctrl+Insert'],
    menu: 'Edit',
    order: 320,
    contexts: ['entry'],
    enabled: (target) => hasSelection(target) && !hasTextSelected(),
    run: (target) => putOnClipboard('copy', sourcesOf(target)),
  },
  {
    id: 'clipboard.paste',
    label: 'Paste',
    icon: ClipboardPaste,
    keys: ['Ctrl+V', 'Shift+Insert'],
    menu: 'Edit',
    order: 330,
    contexts: ['background', 'share', 'place', 'bookmark'],
    enabled: takesPaste,
    changes: ({ folder }) => [folder],
    run: ({ folder }) => folder && paste(folder),
  },
  {
    id: 'clipboard.paste-into',
    label: 'Paste into Folder',
    icon: ClipboardPaste,
    menu: 'Edit',
    order: 331,
    contexts: ['entry'],
    visible: ({ count, first }) => count === 1 && first?.isFolder === true,
    changes: ({ first }) => [first?.location],
    run: ({ first }) => first && paste(first.location),
  },
  {
    id: 'clipboard.paste-links',
    label: 'Paste as Link',
    keys: ['Ctrl+Shift+V'],
    menu: 'Edit',
    order: 332,
    contexts: ['background'],
    enabled: takesPaste,
    changes: ({ folder }) => [folder],
    run: ({ folder }) => folder && paste(folder, { asLinks: true }),
  },
  {
    id: 'folder.terminal',
    label: 'Open Terminal Here',
    icon: SquareTerminal,
    keys: ['Shift+F4'],
    menu: 'File',
    order: 190,
    contexts: ['entry', 'background', 'share', 'place', 'bookmark'],
    enabled: (target) => terminalFolderOf(target) !== undefined,
    run(target) {
      const folder = terminalFolderOf(target);
      return folder && openTerminal(folder);
    },
  },
];

export default defineFeature({
  commands,
  overlays: [DragBadge],
  isFaded: isCut,
  start() {
    followOutgoingDrags();
    followIncomingDrags();
    addEventListener('focus', () => void recheckCut());
    addEventListener('blur', warnIfCutCannotMove);
  },
});
