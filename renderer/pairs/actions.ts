// This loads at start, so it names its dialogs lazily.
import { defineAsyncComponent } from 'vue';
import type { PairSettings } from '../../electron/ipc/contract/pairs';
import { openDialog } from '../core/dialogs';

const EditPairDialog = defineAsyncComponent(() => import('./EditPairDialog.vue'));
const PairDialog = defineAsyncComponent(() => import('./PairDialog.vue'));

export type Suggestion = { [Field in keyof PairSettings]?: PairSettings[Field] | undefined };

/** Asks for the rest, and saves the pair. With an id it edits that pair. */
export const keepInSync = (suggested: Suggestion, id?: string): Promise<void> =>
  openDialog(EditPairDialog, { suggested, id });

export const showPair = (id: string): Promise<void> => openDialog(PairDialog, { id });
