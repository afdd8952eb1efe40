import type { TextAction } from '../../electron/ipc/contract/text-menu';

/** The text that was right-clicked. */
export interface Subject {
  enabled: Partial<Record<TextAction, boolean>>;
  /** What it does itself. The rest is left to Chromium. */
  own?: Partial<Record<TextAction, () => unknown>>;
}

export interface TextState {
  readOnly: boolean;
  isEmpty: boolean;
  hasSelection: boolean;
  canUndo: boolean;
  canRedo: boolean;
}

export const actionsFor = ({ readOnly, isEmpty, hasSelection, canUndo, canRedo }: TextState): Subject['enabled'] => ({
  copy: hasSelection,
  selectAll: !isEmpty,
  ...(!readOnly && { undo: canUndo, redo: canRedo, cut: hasSelection, paste: true }),
});
