// Cut, Copy and Paste on a right click: in every field, in the editor, and on any text that is selected.
import type { textMenuContract } from '../../electron/ipc/contract/text-menu';
import { defineFeature } from '../core/feature';
import { connect } from '../core/ipc';
import { actionsFor, type Subject } from './subject';

const FIELDS = 'textarea, input:not([type]), input:is([type=text], [type=search], [type=number])';

const textMenu = connect<typeof textMenuContract>('textMenu');
let closeMenu: (() => void) | undefined;

/** Nothing has replaced this way to ask about a field's history. */
const mayRun = (command: string): boolean => document.queryCommandEnabled(command); // eslint-disable-line @typescript-eslint/no-deprecated

function subjectOfField(field: HTMLInputElement | HTMLTextAreaElement): Subject {
  field.focus();
  const { readOnly, value } = field;
  const hasSelection = getSelection()?.type === 'Range';
  return {
    enabled: actionsFor({ readOnly, isEmpty: !value, hasSelection, canUndo: mayRun('undo'), canRedo: mayRun('redo') }),
  };
}

function subjectAt(target: Element): Subject | Promise<Subject> | undefined {
  if (target.matches(FIELDS)) return subjectOfField(target as HTMLInputElement);
  const editor = target.closest<HTMLElement>('.cm-scroller')?.parentElement;
  if (editor) return import('../editor/text-subject').then(({ subjectOfEditor }) => subjectOfEditor(editor));
  const selection = getSelection();
  const isOnSelection = selection?.toString() && selection.containsNode(target, true);
  return isOnSelection && getComputedStyle(target).userSelect !== 'none' ? { enabled: { copy: true } } : undefined;
}

async function onContextMenu(event: MouseEvent): Promise<void> {
  const subject = event.target instanceof Element && subjectAt(event.target);
  if (!subject) return;
  // A field may lie in something with a menu of its own, as the name being changed does in its row.
  event.stopPropagation();
  event.preventDefault();
  const { enabled, own } = await subject;
  closeMenu?.();
  closeMenu = textMenu.on('chosen', { x: event.clientX, y: event.clientY, enabled }, (action) => {
    void (own?.[action] ?? (() => textMenu.call('perform', action)))();
  });
}

export default defineFeature({
  start: () => addEventListener('contextmenu', (event) => void onContextMenu(event), { capture: true }),
});
