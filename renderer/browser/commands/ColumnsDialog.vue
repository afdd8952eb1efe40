<script setup lang="ts">
import { usePreferences } from '../../frame/layout';
import AppDialog from '../../ui/AppDialog.vue';
import { isColumnChosen, resetColumns, sizeColumn, toggleColumn } from '../file-view/column-choice';
import { DETAILS, MAX_COLUMN_PX, MEASURES, type Detail } from '../file-view/column-layout';
import { COLUMNS } from '../listing/rows';

const emit = defineEmits<{ close: [] }>();
const preferences = usePreferences();

const widthOf = (column: Detail): number => preferences.columns.widthsPx[column] ?? MEASURES[column].usualPx;
</script>

<template>
  <AppDialog title="Columns" width="380px" @close="emit('close')" @submit="emit('close')">
    <div class="columns">
      <template v-for="column in DETAILS" :key="column">
        <label class="check">
          <input type="checkbox" :checked="isColumnChosen(column)" @change="toggleColumn(column)" />
          {{ COLUMNS[column] }}
        </label>
        <input
          type="range"
          step="4"
          :min="MEASURES[column].leastPx"
          :max="MAX_COLUMN_PX"
          :value="widthOf(column)"
          :disabled="!isColumnChosen(column)"
          :aria-label="`Width of ${COLUMNS[column]}`"
          @input="sizeColumn(column, ($event.target as HTMLInputElement).valueAsNumber)"
        />
        <span class="muted width" aria-hidden="true">{{ widthOf(column) }} px</span>
      </template>
    </div>
    <p class="muted">The name takes the rest. A narrow pane leaves out columns that do not fit, but never Modified.</p>
    <template #actions>
      <button type="button" class="button" @click="resetColumns">Reset</button>
      <button type="submit" class="button primary">Done</button>
    </template>
  </AppDialog>
</template>

<style scoped>
.columns {
  display: grid;
  grid-template-columns: auto 1fr 48px;
  gap: var(--space-2) var(--space-3);
  align-items: center;
}

.width {
  font-size: var(--font-size-small);
  font-variant-numeric: tabular-nums;
  text-align: right;
  white-space: nowrap;
}
</style>
