import { defineAsyncComponent } from 'vue';
import { nameOf, type Location } from '../../electron/ipc/contract/location';
import type { CopySummary } from '../../electron/ipc/contract/open-with';
import { ask, openDialog } from '../core/dialogs';
import { formatName } from '../core/format';
import { showToast } from '../core/toasts';
import { documents } from '../editor/api';
import { outside } from './store';

const OpenWithDialog = defineAsyncComponent(() => import('./OpenWithDialog.vue'));
const CopiesDialog = defineAsyncComponent(() => import('./CopiesDialog.vue'));
const CompareDialog = defineAsyncComponent(() => import('../editor/CompareDialog.vue'));

export const quotedName = (location: Location): string => `“${formatName(nameOf(location))}”`;

export const openWith = (location: Location): Promise<void> => openDialog(OpenWithDialog, { location });

export const showCopies = (): Promise<void> => openDialog(CopiesDialog);

/** Shows the share's file beside the working copy, and does what the user chooses. */
export async function resolveConflict({ id, name, location, path, state, isOneFile }: CopySummary): Promise<void> {
  if (state.kind !== 'conflict') return;
  const read = (at: Location) => documents.call('open', { location: at }).catch(() => undefined);
  const [theirs, mine] = await Promise.all([read(location), read({ share: null, path })]);
  // A file that is not text has a fingerprint too.
  const givingUp = (mine ?? (await documents.call('newerVersion', { location: { share: null, path } })))?.fingerprint;
  const choice =
    theirs || state.found
      ? await openDialog<'mine' | 'theirs' | 'both'>(CompareDialog, {
          location,
          theirs: theirs?.text,
          mine: mine?.text,
          bothLabel: 'Keep Both',
        })
      : await ask({
          title: `${quotedName(location)} has been deleted`,
          message: 'It was deleted or moved after you opened it. What you saved is still in the working copy.',
          choices: [{ value: 'mine', label: 'Save It Again', look: 'primary' }],
        });
  if (choice === 'mine') await outside.call('overwrite', { id, name, found: theirs?.fingerprint ?? state.found });
  if (choice === 'theirs' && isOneFile) await removeCopy({ id, location }, givingUp);
  else if (choice === 'theirs' && givingUp) await outside.call('giveUp', { id, name, rejected: givingUp });
  if (choice === 'both')
    showToast({ title: `Your version is now ${quotedName(await outside.call('keepBoth', { id, name }))}.` });
}

/** Asks about unsent work, other than the version that the user is `givingUp`, and again if more is saved meanwhile. */
export async function removeCopy({ id, location }: Pick<CopySummary, 'id' | 'location'>, givingUp?: string) {
  for (let discard = false; !(await outside.call('remove', { id, discard, givingUp })); discard = true) {
    const choice = await ask({
      title: `Discard your changes to ${quotedName(location)}?`,
      message: discard
        ? 'More was saved to the working copy, or beside it, after you were asked.'
        : 'The working copy, or a file saved beside it, holds work that has not reached the share.',
      choices: [{ value: 'discard', label: 'Discard', look: 'danger' }],
    });
    if (choice !== 'discard') return;
  }
}
