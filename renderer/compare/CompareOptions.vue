<!-- The two folders with the direction between them, and how they are compared. -->
<script setup lang="ts">
import { ArrowLeft, ArrowLeftRight, ArrowRight, RefreshCw } from '@lucide/vue';
import { useId } from 'vue';
import ExclusionsField from '../ui/ExclusionsField.vue';
import IconButton from '../ui/IconButton.vue';
import FolderHead from './FolderHead.vue';
import type { Session } from './session';

const DIRECTIONS = [
  { value: 'to-left', label: 'Update the left', icon: ArrowLeft },
  { value: 'both', label: 'Update both', icon: ArrowLeftRight },
  { value: 'to-right', label: 'Update the right', icon: ArrowRight },
] as const;

const props = defineProps<{ session: Session }>();
const { setup, state } = props.session;
const groupName = useId();
</script>

<template>
  <fieldset :disabled="state.phase === 'syncing'" aria-label="What to compare">
    <div class="folders">
      <FolderHead :location="setup.left" />
      <div class="directions" role="radiogroup" aria-label="Direction">
        <label
          v-for="{ value, label, icon } in DIRECTIONS"
          :key="value"
          :title="label"
          :class="{ chosen: setup.direction === value }"
        >
          <input v-model="setup.direction" type="radio" :name="groupName" :value :aria-label="label" />
          <component :is="icon" aria-hidden="true" />
        </label>
      </div>
      <FolderHead :location="setup.right" />
    </div>
    <div class="options">
      <label v-if="setup.direction === 'both'" class="check muted" title="Until then, nothing is removed.">
        <input type="checkbox" checked disabled /> Remove what was deleted since the last sync
      </label>
      <label v-else class="check" title="Remove what only the side that is updated has">
        <input v-model="setup.deletesExtras" type="checkbox" /> Remove extras
      </label>
      <label class="check" title="Read the files, instead of going by size and time">
        <input v-model="setup.checksum" type="checkbox" /> Compare the bytes
      </label>
      <ExclusionsField v-model="setup.exclude" class="leave-out" />
      <IconButton class="again" :icon="RefreshCw" label="Compare Again" keys="Ctrl+R" @click="session.compare()" />
    </div>
  </fieldset>
</template>

<style scoped>
fieldset {
  display: grid;
  flex: none;
  grid-template-columns: minmax(0, 1fr);
  gap: var(--space-1);
  min-width: 0;
  margin: 0;
  padding: 6px var(--space-3);
  border: 0;
  border-bottom: 1px solid var(--border);
  background: var(--surface-chrome);
}

.folders {
  display: grid;
  grid-template-columns: minmax(0, 1fr) auto minmax(0, 1fr);
  gap: var(--space-3);
  align-items: center;
}

.folders > :last-child {
  justify-content: flex-end;
}

.directions {
  display: flex;
  overflow: hidden;
  border: 1px solid var(--border-strong);
  border-radius: var(--radius);
  background: var(--surface-raised);
}

.directions label {
  position: relative;
  display: grid;
  place-items: center;
  width: 38px;
  height: calc(var(--control-height) - 2px);
}

.directions label + label {
  border-left: 1px solid var(--border-strong);
}

.directions label:hover {
  background: var(--hover);
}

.directions label.chosen {
  background: var(--accent-fill);
  color: var(--on-accent);
}

.directions input {
  position: absolute;
  inset: 0;
  width: 100%;
  height: 100%;
  margin: 0;
  outline-color: currentcolor;
  outline-offset: -4px;
  appearance: none;
}

.options {
  display: grid;
  grid-template-columns: auto auto minmax(0, 1fr) auto;
  gap: var(--space-1) var(--space-4);
  align-items: start;
}

.check {
  height: var(--control-height);
  white-space: nowrap;
}

.again {
  grid-area: 1 / 4;
}

@container (width < 900px) {
  .leave-out {
    grid-area: 2 / 1 / auto / -1;
  }
}
</style>
