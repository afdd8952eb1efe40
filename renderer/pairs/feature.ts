import { FolderSync } from '@lucide/vue';
import { defineAsyncComponent, h, shallowRef } from 'vue';
import { defineFeature } from '../core/feature';
import { keepInSync } from './actions';

/** By then the first folders are shown. Only then do the pairs start, since each begins by listing two trees. */
const SETTLED_MS = 300;

const PairList = defineAsyncComponent(() => import('./PairList.vue'));
const isSettled = shallowRef(false);

export default defineFeature({
  sidebarSections: [() => isSettled.value && h(PairList)],
  commands: [
    {
      id: 'pairs.add',
      label: 'Keep in Sync…',
      icon: FolderSync,
      menu: 'Edit',
      order: 440,
      contexts: ['background', 'share', 'bookmark'],
      run: ({ folder, otherFolder }) => keepInSync({ left: folder, right: otherFolder }),
    },
  ],
  start: () => setTimeout(() => (isSettled.value = true), SETTLED_MS),
});
