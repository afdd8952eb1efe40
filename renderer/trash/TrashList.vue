<script setup lang="ts">
import { computed, ref } from 'vue';
import type { TrashEntry } from '../../electron/ipc/contract/trash';
import ScatteredList from '../browser/file-view/ScatteredList.vue';
import type { ScatteredOrder } from '../browser/file-view/scattered-order';
import { allCommands, isEnabled, labelOf, runCommand } from '../core/commands';
import { openMenu, type MenuAnchor } from '../core/menus';
import { NO_TARGET } from '../core/target';
import { useTrash } from './store';

const trash = useTrash();
const order = ref<ScatteredOrder>({ column: 'time', descending: true });
const selected = computed<ReadonlySet<TrashEntry>>({
  get: () => new Set(trash.selected),
  set: (chosen) => trash.select([...chosen]),
});

const describe = ({ original, type, sizeBytes, deletedAtMs }: TrashEntry) => ({
  location: original,
  type,
  isFolder: type === 'directory',
  sizeBytes,
  timeMs: deletedAtMs ?? NaN,
});

function showMenu(anchor: MenuAnchor): void {
  const commands = allCommands().filter(({ id }) => id.startsWith('trash.'));
  openMenu(
    anchor,
    commands.map((command) => ({
      label: labelOf(command, NO_TARGET),
      icon: command.icon,
      keys: command.keys?.[0],
      disabled: !isEnabled(command, NO_TARGET),
      run: () => runCommand(command.id),
    })),
  );
}
</script>

<template>
  <ScatteredList
    v-model:selected="selected"
    v-model:order="order"
    label="Trash"
    :headings="{ folder: 'Was in', time: 'Deleted' }"
    :items="trash.entries"
    :count="trash.entries.length"
    :describe
    @menu="showMenu"
  />
</template>
