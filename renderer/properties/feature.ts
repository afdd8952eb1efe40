import { Info } from '@lucide/vue';
import { defineAsyncComponent } from 'vue';
import { openDialog } from '../core/dialogs';
import { defineFeature } from '../core/feature';

const PropertiesDialog = defineAsyncComponent(() => import('./PropertiesDialog.vue'));
const SelectionDialog = defineAsyncComponent(() => import('./SelectionDialog.vue'));

export default defineFeature({
  commands: [
    {
      id: 'properties.show',
      label: 'Properties',
      icon: Info,
      keys: ['Alt+Enter'],
      menu: 'File',
      order: 900,
      contexts: ['entry', 'background'],
      enabled: ({ count, folder }) => count > 0 || folder !== undefined,
      run: ({ count, first, folder, items }) =>
        count > 1
          ? openDialog(SelectionDialog, { locations: items().map(({ location }) => location) })
          : openDialog(PropertiesDialog, { location: first?.location ?? folder }),
    },
  ],
});
