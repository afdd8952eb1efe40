import { GitCompareArrows } from '@lucide/vue';
import { activeFolders } from '../browser/navigation';
import { runCommand } from '../core/commands';
import { defineFeature } from '../core/feature';
import { firstReadOnly } from '../core/read-only';
import { showToast } from '../core/toasts';
import { compareFolders, compareTab } from './tab';

/** The arrows begin by pointing away from the active pane, as a copy does, unless the other cannot be written to. */
function comparePanes(): void {
  const { panes = [], activeIndex } = activeFolders() ?? {};
  const [left, right] = panes.map(({ location }) => location);
  if (left && right) {
    const goesRight = !firstReadOnly([right]) && (activeIndex === 0 || firstReadOnly([left]) !== undefined);
    compareFolders(left, right, { direction: goesRight ? 'to-right' : 'to-left' });
    return;
  }
  const action = panes.length === 1 ? { label: 'Show Two Panes', run: () => runCommand('view.split') } : undefined;
  showToast({ title: 'To compare two folders, open one in each pane', action });
}

export default defineFeature({
  tabKinds: [compareTab],
  commands: [
    {
      id: 'compare.panes',
      label: 'Compare Panes',
      icon: GitCompareArrows,
      keys: ['Ctrl+K'],
      menu: 'Edit',
      order: 430,
      contexts: ['background'],
      inToolbar: true,
      visible: () => activeFolders() !== undefined,
      run: comparePanes,
    },
  ],
});
