// The light half of the editor, which loads at start. CodeMirror comes with the first session.
import { FileText } from '@lucide/vue';
import { defineAsyncComponent, markRaw } from 'vue';
import { nameOf, sameLocation, type Location } from '../../electron/ipc/contract/location';
import { formatNumber } from '../core/format';
import { defineTabKind, useTabs } from '../core/tabs';
import type { EditorSession } from './session';

export interface EditorTabState {
  /** Where the tab was opened. Its session knows where the text has been saved since. */
  opened: Location;
  session?: EditorSession;
  /** What to select once the text is there. */
  spot?: { line: number; text: string } | undefined;
}

export const locationOf = ({ opened, session }: EditorTabState): Location => session?.state.location ?? opened;

/** Gives the session once it has read its file, or failed to. */
export async function startSession(state: EditorTabState): Promise<EditorSession> {
  const { EditorSession } = await import('./session');
  if (!state.session) await (state.session = markRaw(new EditorSession(state.opened))).start();
  return state.session;
}

export const questions = () => import('./questions');

function isLocation(value: unknown): value is Location {
  const { share, path } = Object(value) as Partial<Location>;
  return (share === null || typeof share === 'string') && typeof path === 'string';
}

export const editorTab = defineTabKind<EditorTabState>({
  name: 'editor',
  component: defineAsyncComponent(() => import('./EditorTab.vue')),
  icon: () => FileText,
  title: (state) => nameOf(locationOf(state)),
  location: locationOf,
  modified: ({ session }) => session?.modified ?? false,
  status({ session }) {
    if (session?.state.phase !== 'ready') return '';
    const { line, column } = session.buffer.shown;
    return `Line ${formatNumber(line)}, column ${formatNumber(column)}`;
  },
  mayClose: async ({ session }) => !session || (await questions()).settle(session, 'close'),
  save: locationOf,
  restore: (saved) => (isLocation(saved) ? { opened: saved } : undefined),
});

export const tabEditing = (location: Location) =>
  useTabs()
    .ofKind(editorTab)
    .find(({ state }) => sameLocation(locationOf(state), location));

export function edit(location: Location, spot?: EditorTabState['spot']): void {
  const tab = useTabs().show(editorTab, { opened: location }, (state) => sameLocation(locationOf(state), location));
  tab.state.spot = spot;
}

/** The session of the active tab, if that shows a text. */
export function activeSession(): EditorSession | undefined {
  const tabs = useTabs();
  const session = tabs.ofKind(editorTab).find((tab) => tab === tabs.active)?.state.session;
  return session?.state.phase === 'ready' ? session : undefined;
}
