<script setup lang="ts">
import { allCommands, labelOf, MENUS } from '../core/commands';
import { NO_TARGET } from '../core/target';
import AppDialog from '../ui/AppDialog.vue';

const emit = defineEmits<{ close: [] }>();

/** These belong to the list of files itself, and are no commands. */
const IN_THE_LIST = [
  { label: 'Move', keys: ['Arrows', 'Home', 'End'] },
  { label: 'Extend the Selection', keys: ['Shift+Arrows'] },
  { label: 'Move Without Selecting', keys: ['Ctrl+Arrows'] },
  { label: 'Add or Remove One', keys: ['Ctrl+Space'] },
  { label: 'Jump to a Name', keys: ['Its first letters'] },
  { label: 'Other Pane', keys: ['Tab'] },
  { label: 'The Rest of the Window', keys: ['Shift+Tab'] },
  { label: 'Context Menu', keys: ['Menu', 'Shift+F10'] },
];

const IN_A_COMPARISON = [
  { label: 'Turn the Arrows', keys: ['Left', 'Right'] },
  { label: 'Tick or Clear', keys: ['Space'] },
  { label: 'Mark for Removal', keys: ['Delete'] },
  { label: 'Keep Both', keys: ['B'] },
  { label: 'Side by Side, or Open a Folder', keys: ['Enter'] },
  { label: 'Compare Again', keys: ['Ctrl+R'] },
  { label: 'Synchronise', keys: ['Ctrl+Enter'] },
];

const sections = [
  ...MENUS.map((title) => ({
    title,
    rows: allCommands()
      .filter(({ menu, keys }) => menu === title && keys)
      .map((command) => ({ label: labelOf(command, NO_TARGET).replace('…', ''), keys: command.keys })),
  })),
  { title: 'In the list', rows: IN_THE_LIST },
  { title: 'In a comparison', rows: IN_A_COMPARISON },
].filter(({ rows }) => rows.length > 0);
</script>

<template>
  <AppDialog title="Keyboard Shortcuts" width="860px" flush @close="emit('close')">
    <div class="scroller" tabindex="0" role="group" aria-label="Shortcuts">
      <div class="sections">
        <section v-for="{ title, rows } in sections" :key="title">
          <h3>{{ title }}</h3>
          <dl>
            <div v-for="({ label, keys }, index) in rows" :key="index">
              <dt>{{ label }}</dt>
              <dd>
                <kbd v-for="key in keys" :key>{{ key }}</kbd>
              </dd>
            </div>
          </dl>
        </section>
      </div>
    </div>
  </AppDialog>
</template>

<style scoped>
.scroller {
  padding: 0 var(--space-4);
  overflow-y: auto;
  outline: none;
}

.sections {
  columns: 320px;
  column-gap: 32px;
}

section {
  padding-bottom: var(--space-4);
  break-inside: avoid;
}

h3 {
  margin-bottom: var(--space-1);
  padding-bottom: var(--space-1);
  border-bottom: 1px solid var(--border);
  font-weight: 600;
}

dl div,
dd {
  display: flex;
  gap: var(--space-1);
  align-items: center;
  justify-content: space-between;
  min-height: 25px;
}
</style>
