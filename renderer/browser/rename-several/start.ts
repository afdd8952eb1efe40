// The light half of renaming several entries, which loads at start.
import { defineAsyncComponent } from 'vue';
import type { Rename } from '../../../electron/ipc/contract/new-names';
import { openDialog } from '../../core/dialogs';
import type { Pane } from '../pane/pane';
import { renaming } from './api';

const RenameDialog = defineAsyncComponent(() => import('./RenameDialog.vue'));

export async function renameSeveral(pane: Pane): Promise<void> {
  const { listing, location: folder, selection } = pane;
  if (!folder) return;
  const subjects = selection.rows.map(({ name, isFolder }) => ({ name, isFolder }));
  const renames = await openDialog<Rename[]>(RenameDialog, { folder, subjects });
  if (!renames) return;
  const newNames = await renaming.call('rename', { folder, renames });

  const chosen = new Set(subjects.map(({ name }) => name));
  const hasMovedOn = pane.listing !== listing || selection.rows.some(({ name }) => !chosen.has(name));
  if (hasMovedOn || newNames.length < renames.length) return;
  const newNameOf = new Map(renames.map(({ name, newName }) => [name, newName]));
  pane.select(subjects.map(({ name }) => newNameOf.get(name) ?? name));
}
