import { defineAsyncComponent } from 'vue';
import type { Choice, Entry, Row } from '../../../electron/ipc/contract/compare';
import { baseName, nameOf, type Location } from '../../../electron/ipc/contract/location';
import { openDialog } from '../../core/dialogs';
import { properties } from '../../properties/api';

const DifferenceDialog = defineAsyncComponent(() => import('./DifferenceDialog.vue'));

/** Gives the choice for the row, if the user makes one. */
export const showRow = (row: Row): Promise<Choice | undefined> =>
  openDialog<Choice>(DifferenceDialog, { name: baseName(`/${row.name}`), entries: row, row });

async function entryAt(location: Location): Promise<Entry> {
  const { type, sizeBytes, modifiedMs } = await properties.call('describe', location);
  return { location, type, sizeBytes, mtimeMs: modifiedMs };
}

export async function showSideBySide(left: Location, right: Location): Promise<void> {
  const entries = { left: await entryAt(left), right: await entryAt(right) };
  await openDialog(DifferenceDialog, { name: nameOf(left), entries });
}
