import type { Location } from '../../electron/ipc/contract/location';
import { placeName } from '../browser/place-name';
import { ask } from '../core/dialogs';
import { explanationOf } from '../core/ipc';
import type { Target } from '../core/target';
import { showToast } from '../core/toasts';
import { handoutApi } from './api';
import { withNoticeIfSlow } from './slow-notice';

export const terminalFolderOf = ({ count, first, folder }: Target): Location | undefined =>
  count === 1 && first?.isFolder ? first.location : folder;

export async function openTerminal(folder: Location, onlyIfModest = true): Promise<void> {
  try {
    const work = handoutApi.call('openTerminal', { folder, onlyIfModest });
    if (!(await withNoticeIfSlow(`Getting ${placeName(folder)} ready for the terminal…`, work)).isCopy) return;
    const detail = 'While Gangway runs, new and changed files go back to the share. Deleting does not.';
    showToast({ title: 'The terminal is in a working copy', detail });
  } catch (error) {
    const { code, cause, remedy } = explanationOf(error);
    if (code !== 'EFBIG' || !onlyIfModest) throw error;
    const choice = await ask({
      title: `Copy ${placeName(folder)} for the terminal?`,
      message: `${cause} ${remedy}`,
      choices: [{ value: 'copy', label: 'Make the Copy', look: 'primary' }],
    });
    if (choice) await openTerminal(folder, false);
  }
}
