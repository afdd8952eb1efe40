import { FilePen, Save, Search } from '@lucide/vue';
import { mediaKindOf } from '../../electron/ipc/contract/media-url';
import { nameOf } from '../../electron/ipc/contract/location';
import { runCommand, type Command } from '../core/commands';
import { defineFeature } from '../core/feature';
import { useTabs } from '../core/tabs';
import { targetOf, type Item } from '../core/target';
import { mayBeText } from '../ui/file-kinds';
import { documents } from './api';
import { followRenames } from './follow-renames';
import { isReadable } from './readable';
import type { EditorSession } from './session';
import { activeSession, edit, editorTab, questions, startSession, tabEditing } from './tab';

/** A command that exists only while an editor is the active tab. */
const inEditor = (command: Omit<Command, 'run'>, run: (session: EditorSession) => unknown): Command => ({
  whileTyping: true,
  visible: () => activeSession() !== undefined,
  ...command,
  run() {
    const session = activeSession();
    return session && run(session);
  },
});

const LINE_END_LABELS = [
  ['\n', 'LF (Linux, macOS)'],
  ['\r\n', 'CRLF (Windows)'],
  ['\r', 'CR (classic Mac OS)'],
] as const;

const commands: Command[] = [
  {
    id: 'editor.open',
    label: 'Edit',
    icon: FilePen,
    keys: ['F4'],
    menu: 'File',
    order: 130,
    contexts: ['entry'],
    visible: ({ first }) => !activeSession() && !first?.isFolder,
    enabled: ({ first, count }) => count === 1 && isReadable(first),
    run: ({ first }) => first && edit(first.location),
  },
  inEditor(
    { id: 'editor.save', label: 'Save', icon: Save, keys: ['Ctrl+S'], menu: 'File', order: 250 },
    async (session) => {
      if (session.modified || session.state.elsewhere) await (await questions()).save(session);
    },
  ),
  inEditor(
    { id: 'editor.saveAs', label: 'Save As…', keys: ['Ctrl+Shift+S'], menu: 'File', order: 251 },
    async (session) => (await questions()).saveAs(session),
  ),
  inEditor({ id: 'editor.revert', label: 'Read File Again', menu: 'File', order: 252 }, async (session) =>
    (await questions()).revert(session),
  ),
  inEditor(
    {
      id: 'editor.find',
      label: 'Find and Replace',
      icon: Search,
      keys: ['Ctrl+F', 'Ctrl+H'],
      menu: 'Edit',
      order: 660,
    },
    ({ buffer }) => buffer.find(),
  ),
  inEditor({ id: 'editor.line', label: 'Go to Line…', keys: ['Ctrl+L'], menu: 'Edit', order: 661 }, ({ buffer }) =>
    buffer.askForLine(),
  ),
  inEditor({ id: 'editor.encoding', label: 'Encoding…', menu: 'Edit', order: 760 }, async (session) =>
    (await questions()).chooseEncoding(session),
  ),
  ...LINE_END_LABELS.map(([end, label]) =>
    inEditor(
      {
        id: `editor.lineEnds.${label}`,
        label,
        menu: 'Edit',
        submenu: 'Line Ends',
        order: 761,
        checked() {
          const ends = activeSession()?.buffer.shown.lineEnds;
          return ends?.usual === end && !ends.mixed;
        },
      },
      ({ buffer }) => buffer.convertLineEnds(end),
    ),
  ),
  inEditor(
    {
      id: 'editor.wrap',
      label: 'Wrap Long Lines',
      keys: ['Alt+Z'],
      menu: 'View',
      order: 762,
      checked: () => activeSession()?.buffer.shown.wrapped ?? false,
    },
    ({ buffer }) => buffer.toggleWrap(),
  ),
];

/** By the name alone. What is not text after all, the editor says so and offers Open With. */
function commandToOpen({ location }: Item): string {
  if (mediaKindOf(location)) return 'preview.show';
  return mayBeText(nameOf(location)) ? 'editor.open' : 'openWith.choose';
}

export default defineFeature({
  commands,
  tabKinds: [editorTab],
  openFile: (item) =>
    commandToOpen(item) === 'editor.open' ? edit(item.location) : runCommand(commandToOpen(item), targetOf([item])),
  async start() {
    followRenames();
    for (const location of await documents.call('drafted')) {
      const tab = tabEditing(location) ?? useTabs().open(editorTab, { opened: location });
      await startSession(tab.state);
    }
  },
  async mayQuit() {
    const tabs = useTabs();
    for (const tab of tabs.ofKind(editorTab)) {
      const { session } = tab.state;
      if (session?.modified) tabs.activate(tab);
      if (session && !(await (await questions()).settle(session, 'quit'))) return false;
    }
    return true;
  },
});
