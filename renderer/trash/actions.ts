import type { Location } from '../../electron/ipc/contract/location';
import type { TrashEntry } from '../../electron/ipc/contract/trash';
import { ask } from '../core/dialogs';
import { formatCount, formatName } from '../core/format';
import { transfersApi } from '../transfers/api';
import { itemsLabel } from '../transfers/words';
import { trashApi, useTrash } from './store';

const IRREVERSIBLE = 'This cannot be undone.';

const confirm = async (title: string, message: string, label = 'Delete'): Promise<boolean> =>
  (await ask({ title, message, choices: [{ value: 'delete', label, look: 'danger' }] })) !== undefined;

const deleteTitle = (named: Location[]): string => `Delete ${itemsLabel(named[0], named.length)} permanently?`;

const locationsOf = (entries: TrashEntry[]): Location[] => entries.map(({ location }) => location);

export async function deleteForGood(sources: Location[], message = IRREVERSIBLE): Promise<void> {
  if (await confirm(deleteTitle(sources), message)) await transfersApi.call('apply', { kind: 'delete', sources });
}

/** What no trash takes is deleted only if the user agrees, having heard why. */
export async function moveToTrash(sources: Location[]): Promise<void> {
  const { accepted, refused, why } = await trashApi.call('sort', sources);
  if (accepted.length > 0) await transfersApi.call('apply', { kind: 'trash', sources: accepted });
  if (why) await deleteForGood(refused, `${formatName(why.summary)} ${why.cause} Deleting cannot be undone.`);
}

export async function restore(entries: TrashEntry[]): Promise<void> {
  await transfersApi.call('apply', { kind: 'restore', sources: locationsOf(entries) });
}

export async function purge(entries: TrashEntry[]): Promise<void> {
  if (!(await confirm(deleteTitle(entries.map(({ original }) => original)), IRREVERSIBLE))) return;
  await transfersApi.call('apply', { kind: 'purge', sources: locationsOf(entries) });
}

/** Only what the user could see: whatever arrives while they think stays. */
export async function emptyTrash(): Promise<void> {
  const { entries } = useTrash();
  const message = `${formatCount(entries.length, 'item')} will be deleted permanently. ${IRREVERSIBLE}`;
  if (!(await confirm('Empty the trash?', message, 'Empty Trash'))) return;
  await transfersApi.call('apply', { kind: 'purge', sources: locationsOf(entries) });
}
