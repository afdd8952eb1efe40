import { watch } from 'vue';
import { runCommand } from '../core/commands';
import { ask } from '../core/dialogs';
import { formatCount } from '../core/format';
import { openDrawer } from './drawer';
import { useTransfers } from './store';

export async function mayQuit(): Promise<boolean> {
  const transfers = useTransfers();
  const { length } = transfers.active;
  if (length === 0) return true;
  const choice = await ask({
    title: length === 1 ? 'A transfer has not finished' : `${formatCount(length, 'transfer')} have not finished`,
    message:
      'If you quit now, what has arrived stays. A copy or a move can be resumed the next time that Gangway starts.',
    choices: [
      { value: 'now', label: 'Quit Now', look: 'danger' },
      { value: 'later', label: 'Quit When Finished', look: 'primary' },
    ],
  });
  if (choice !== 'later' || transfers.active.length === 0) return choice !== undefined;
  transfers.quitsWhenDone = true;
  openDrawer();
  return false;
}

/** A failure calls it off, because the window must stay to tell of it. */
export function quitWhenDone(): void {
  const transfers = useTransfers();
  watch(
    () => transfers.active,
    (active, before) => {
      if (!transfers.quitsWhenDone) return;
      const hasFailed = transfers.ended.some(
        ({ id, state }) => state === 'failed' && before.some((job) => job.id === id),
      );
      transfers.quitsWhenDone = !hasFailed && active.length > 0;
      if (!hasFailed && active.length === 0) void runCommand('window.quit');
    },
  );
}
