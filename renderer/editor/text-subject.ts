import { redo, redoDepth, selectAll, undo, undoDepth } from '@codemirror/commands';
import { EditorView } from '@codemirror/view';
import { actionsFor, type Subject } from '../text-menu/subject';

/** CodeMirror keeps its own history, and draws only part of a long text, so Chromium can neither undo nor select all. */
export function subjectOfEditor(element: HTMLElement): Subject {
  const view = EditorView.findFromDOM(element);
  if (!view) return { enabled: {} };
  view.focus();
  const { state } = view;
  return {
    enabled: actionsFor({
      readOnly: state.readOnly,
      isEmpty: state.doc.length === 0,
      hasSelection: state.selection.ranges.some(({ empty }) => !empty),
      canUndo: undoDepth(state) > 0,
      canRedo: redoDepth(state) > 0,
    }),
    own: { undo: () => undo(view), redo: () => redo(view), selectAll: () => selectAll(view) },
  };
}
