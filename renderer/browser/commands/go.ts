import { ArrowLeft, ArrowRight, ArrowUp, Bookmark, BookmarkMinus, House } from '@lucide/vue';
import type { Command } from '../../core/commands';
import type { Target } from '../../core/target';
import { usePlaces } from '../../sidebar/places';
import { activeFolders, openFolder } from '../navigation';
import { otherPaneOf } from '../pane/folders';
import { folderMeant, onPane } from './on-pane';

const isBookmarked = (target: Target): boolean => usePlaces().isBookmarked(folderMeant(target));

const bookmarking = (marked: boolean, named: Pick<Command, 'id' | 'label' | 'icon' | 'contexts'>): Command => ({
  ...named,
  keys: ['Ctrl+D'],
  menu: 'Go',
  order: 790,
  visible: (target) => folderMeant(target) !== undefined && isBookmarked(target) !== marked,
  run(target) {
    const location = folderMeant(target);
    return location && usePlaces().setBookmark(location, marked);
  },
});

export const goCommands: Command[] = [
  onPane({
    id: 'go.back',
    label: 'Back',
    icon: ArrowLeft,
    keys: ['Alt+Left', 'Backspace'],
    menu: 'Go',
    order: 0,
    enabled: ({ canGoBack }) => canGoBack,
    run: ({ back }) => back(),
  }),
  onPane({
    id: 'go.forward',
    label: 'Forward',
    icon: ArrowRight,
    keys: ['Alt+Right'],
    menu: 'Go',
    order: 1,
    enabled: ({ canGoForward }) => canGoForward,
    run: ({ forward }) => forward(),
  }),
  onPane({
    id: 'go.up',
    label: 'Up',
    icon: ArrowUp,
    keys: ['Alt+Up'],
    menu: 'Go',
    order: 2,
    enabled: ({ canGoUp }) => canGoUp,
    run: ({ up }) => up(),
  }),
  {
    id: 'go.home',
    label: 'Home',
    icon: House,
    keys: ['Alt+Home'],
    menu: 'Go',
    order: 110,
    run: () => openFolder(usePlaces().home),
  },
  { id: 'go.shares', label: 'Shares', keys: ['Alt+S'], menu: 'Go', order: 111, run: () => openFolder(null) },
  onPane({
    id: 'go.location',
    label: 'Type a Location',
    keys: ['Ctrl+L'],
    whileTyping: true,
    menu: 'Go',
    order: 112,
    run: (pane) => (pane.editingPath = true),
  }),
  bookmarking(true, { id: 'bookmark.add', label: 'Add Bookmark', icon: Bookmark, contexts: ['background', 'entry'] }),
  bookmarking(false, {
    id: 'bookmark.remove',
    label: 'Remove Bookmark',
    icon: BookmarkMinus,
    contexts: ['background', 'entry', 'bookmark'],
  }),
  {
    id: 'go.otherPane',
    label: 'Other Pane',
    keys: ['F6'],
    whileTyping: true,
    menu: 'Go',
    order: 1000,
    enabled: () => activeFolders()?.panes.length === 2,
    run() {
      const folders = activeFolders();
      if (folders) otherPaneOf(folders)?.focus();
    },
  },
];
