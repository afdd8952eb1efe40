import { ExternalLink } from '@lucide/vue';
import { watch } from 'vue';
import type { CopySummary } from '../../electron/ipc/contract/open-with';
import { ask } from '../core/dialogs';
import { defineFeature } from '../core/feature';
import { formatCount } from '../core/format';
import type { Target } from '../core/target';
import { showToast } from '../core/toasts';
import { isReadable } from '../editor/readable';
import { activeSession } from '../editor/tab';
import { openWith, quotedName, resolveConflict, showCopies } from './actions';
import CopiesStatus from './CopiesStatus.vue';
import { isStuck, outside, useWorkingCopies } from './store';

const subjectOf = ({ first, count }: Target) =>
  count === 1 && isReadable(first) ? first?.location : activeSession()?.state.location;

/** Returns a function that takes the message away. */
function announce(copy: CopySummary): () => void {
  const { location, state } = copy;
  const title = `Your save of ${quotedName(location)} has not reached the share.`;
  return state.kind === 'failed'
    ? showToast({
        tone: 'error',
        title,
        detail: `${state.problem.cause} It is kept in the working copy.`,
        action: { label: 'Show', run: showCopies },
      })
    : showToast({
        tone: 'error',
        title,
        detail: 'The file has changed on the host too.',
        action: { label: 'Compare', run: () => resolveConflict(copy) },
      });
}

export default defineFeature({
  commands: [
    {
      id: 'openWith.choose',
      label: 'Open With…',
      icon: ExternalLink,
      keys: ['Ctrl+Shift+O'],
      whileTyping: true,
      menu: 'File',
      order: 140,
      contexts: ['entry'],
      visible: ({ first }) => !first?.isFolder,
      enabled: (target) => subjectOf(target) !== undefined,
      run(target) {
        const location = subjectOf(target);
        return location && openWith(location);
      },
    },
    { id: 'openWith.copies', label: 'Working Copies', menu: 'View', order: 960, run: showCopies },
  ],
  statusItems: [CopiesStatus],
  start() {
    const announced = new Map<string, () => void>();
    watch(
      () => useWorkingCopies().stuck,
      (stuck) => {
        for (const [path, dismiss] of announced)
          if (!stuck.some((copy) => copy.path === path) && announced.delete(path)) dismiss();
        for (const copy of stuck) if (!announced.has(copy.path)) announced.set(copy.path, announce(copy));
      },
    );
  },
  async mayQuit() {
    if (useWorkingCopies().all.length === 0) return true;
    const stuck = (await outside.call('flush')).filter(isStuck);
    if (stuck.length === 0) return true;
    const choice = await ask({
      title: `${formatCount(stuck.length, 'save has', 'saves have')} not reached the share`,
      message: 'The working copies stay on the guest, and Gangway tries again when it next starts.',
      choices: [
        { value: 'quit', label: 'Quit Anyway' },
        { value: 'show', label: 'Show Working Copies', look: 'primary' },
      ],
    });
    if (choice === 'show') void showCopies();
    return choice === 'quit';
  },
});
