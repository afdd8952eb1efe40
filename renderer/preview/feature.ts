import { Eye } from '@lucide/vue';
import { defineAsyncComponent } from 'vue';
import { openDialog } from '../core/dialogs';
import { defineFeature } from '../core/feature';

const PreviewDialog = defineAsyncComponent(() => import('./PreviewDialog.vue'));

export default defineFeature({
  commands: [
    {
      id: 'preview.show',
      label: 'Preview',
      icon: Eye,
      keys: ['Space'],
      menu: 'File',
      order: 125,
      contexts: ['entry'],
      enabled: ({ count }) => count > 0,
      run: ({ items }) => openDialog(PreviewDialog, { items: items() }),
    },
  ],
});
