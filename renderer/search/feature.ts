import { FolderOpen, Search as SearchIcon } from '@lucide/vue';
import { defineAsyncComponent } from 'vue';
import { nameOf, sameLocation } from '../../electron/ipc/contract/location';
import { reveal } from '../browser/navigation';
import { defineFeature } from '../core/feature';
import { formatCount } from '../core/format';
import { defineTabKind, useTabs } from '../core/tabs';
import { targetOf } from '../core/target';
import { useShares } from '../shares/store';
import { Search, type Results } from './search';

const ENDINGS: Partial<Record<Results['phase'], string>> = { running: ' so far…', stopped: ' before it was stopped' };

const searchTab = defineTabKind<Search>({
  name: 'search',
  component: defineAsyncComponent(() => import('./SearchTab.vue')),
  icon: () => SearchIcon,
  title: ({ folder }) => `Search ${nameOf(folder)}`,
  location: ({ folder }) => folder,
  status: ({ results: { phase, count } }) =>
    phase === 'idle' ? '' : formatCount(count, 'result') + (ENDINGS[phase] ?? ''),
  keep:
    ({ folder, query }) =>
    () => {
      const search = new Search(folder);
      Object.assign(search.query, query);
      void search.start();
      return search;
    },
  target: ({ folder: { share }, results }) =>
    targetOf([...results.selected], undefined, share === null || !useShares().named(share)?.readOnly),
});

const isSearchActive = (): boolean => useTabs().active?.kind === searchTab;

export default defineFeature({
  tabKinds: [searchTab],
  commands: [
    {
      id: 'search.open',
      label: 'Search…',
      icon: SearchIcon,
      keys: ['Ctrl+F'],
      whileTyping: true,
      menu: 'Edit',
      order: 650,
      contexts: ['background', 'share', 'place', 'bookmark'],
      inToolbar: true,
      visible: ({ folder }) => folder !== undefined,
      run: ({ folder }) =>
        folder && useTabs().show(searchTab, new Search(folder), (search) => sameLocation(search.folder, folder)),
    },
    {
      id: 'search.reveal',
      label: 'Show in Folder',
      icon: FolderOpen,
      keys: ['Alt+Up'],
      menu: 'Go',
      order: 150,
      contexts: ['entry'],
      visible: isSearchActive,
      enabled: ({ count }) => count === 1,
      run: ({ first }) => first && reveal(first.location),
    },
  ],
});
