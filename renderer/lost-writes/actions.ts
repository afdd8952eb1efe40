import { defineAsyncComponent } from 'vue';
import { openDialog } from '../core/dialogs';

const LostWritesDialog = defineAsyncComponent(() => import('./LostWritesDialog.vue'));

export const showLostWrites = (): Promise<void> => openDialog(LostWritesDialog);
