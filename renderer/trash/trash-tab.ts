import { Trash2 } from '@lucide/vue';
import { defineAsyncComponent } from 'vue';
import { formatCount, formatNumber } from '../core/format';
import { defineTabKind, useTabs } from '../core/tabs';
import { useTrash } from './store';

export const trashTab = defineTabKind<object>({
  name: 'trash',
  component: defineAsyncComponent(() => import('./TrashTab.vue')),
  icon: () => Trash2,
  title: () => 'Trash',
  status() {
    const { contents, entries, selected } = useTrash();
    if (!contents) return '';
    const all = formatCount(entries.length, 'item');
    return selected.length > 0 ? `${formatNumber(selected.length)} of ${all} selected` : all;
  },
  save: () => ({}),
  restore: () => ({}),
});

export const showTrash = (): void => void useTabs().show(trashTab, {});

export const isTrashShown = (): boolean => useTabs().active?.kind === trashTab;
