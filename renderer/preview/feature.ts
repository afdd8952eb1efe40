import { Eye } from '@lucide/vue';
import { defineAsyncComponent } from 'vue';
import { mediaKindOf, mediaUrl } from '../../electron/ipc/contract/media-url';
import { openDialog } from '../core/dialogs';
import { defineFeature } from '../core/feature';

/** A thumbnail is the whole picture, decoded in software. */
const MAX_THUMBNAIL_BYTES = 16 * 2 ** 20;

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
  thumbnailUrl: ({ location, type, sizeBytes, mtimeMs }) =>
    type === 'file' && sizeBytes <= MAX_THUMBNAIL_BYTES && mediaKindOf(location) === 'image'
      ? mediaUrl(location, `${sizeBytes}:${mtimeMs}`)
      : undefined,
});
