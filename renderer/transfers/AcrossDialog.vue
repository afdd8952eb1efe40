<!-- Shows what would go where, before a copy or a move to the other pane. -->
<script setup lang="ts">
import { ArrowLeft, ArrowRight, Monitor, Server } from '@lucide/vue';
import { shallowRef, useTemplateRef } from 'vue';
import { formatLocation, nameOf, type Location } from '../../electron/ipc/contract/location';
import type { Operation } from '../../electron/ipc/contract/transfers';
import { placeName } from '../browser/place-name';
import { formatName, formatNumber } from '../core/format';
import { sideOf } from '../core/place-words';
import type { Item } from '../core/target';
import AppDialog from '../ui/AppDialog.vue';
import { vCut } from '../ui/cut';
import ExclusionsField from '../ui/ExclusionsField.vue';
import FileIcon from '../ui/FileIcon.vue';
import type { Placement } from './actions';
import { itemsLabel } from './words';

const { operation, firstItems, from, to, goesLeft } = defineProps<{
  operation: Operation;
  firstItems: Item[];
  count: number;
  from: Location;
  to: Location;
  goesLeft: boolean;
  mayLeaveOut: boolean;
}>();
const emit = defineEmits<{ close: [agreed?: Placement] }>();

const verb = operation === 'copy' ? 'Copy' : 'Move';
const ends = [
  { role: 'From', folder: from },
  { role: 'To', folder: to },
];
const exclude = shallowRef<string[]>([]);
const exclusions = useTemplateRef<{ commit: () => boolean }>('exclusions');

function submit(): void {
  if (exclusions.value?.commit() !== false) emit('close', { folder: to, exclude: exclude.value });
}
</script>

<template>
  <AppDialog
    :title="`${verb} ${itemsLabel(firstItems[0]?.location, count)} to ${placeName(to)}?`"
    width="540px"
    @close="emit('close')"
    @submit="submit"
  >
    <!-- The two ends lie as the panes do. -->
    <div class="ends" :class="{ leftwards: goesLeft }">
      <template v-for="{ role, folder } in ends" :key="role">
        <component
          :is="goesLeft ? ArrowLeft : ArrowRight"
          v-if="role === 'To'"
          :size="22"
          class="arrow"
          aria-hidden="true"
        />
        <div class="end" :data-side="sideOf(folder)" role="group" :aria-label="role">
          <p class="small muted">{{ role }}</p>
          <p class="place">
            <component :is="folder.share === null ? Monitor : Server" aria-hidden="true" />
            <span v-cut>{{ placeName(folder) }}</span>
          </p>
          <p v-cut class="small muted">{{ formatName(formatLocation(folder)) }}</p>
        </div>
      </template>
    </div>
    <ul v-if="count > 1" aria-label="Items">
      <li v-for="{ location, type } in firstItems" :key="location.path">
        <FileIcon :name="nameOf(location)" :type />
        <span v-cut>{{ formatName(nameOf(location)) }}</span>
      </li>
      <li v-if="count > firstItems.length" class="muted">and {{ formatNumber(count - firstItems.length) }} more</li>
    </ul>
    <ExclusionsField v-if="mayLeaveOut" ref="exclusions" v-model="exclude" />
    <template #actions>
      <p v-if="operation === 'copy'" class="aside small muted">To refresh instead, cancel and press Ctrl+R.</p>
      <button type="button" class="button" @click="emit('close')">Cancel</button>
      <button type="submit" class="button primary" autofocus>{{ verb }}</button>
    </template>
  </AppDialog>
</template>

<style scoped>
.ends {
  display: flex;
  gap: var(--space-2);
  align-items: center;
}

.leftwards {
  flex-direction: row-reverse;
}

.end {
  display: grid;
  flex: 1 1 0;
  grid-template-columns: minmax(0, 1fr);
  gap: 2px;
  min-width: 0;
  padding: var(--space-2) var(--space-3);
  border: 1px solid var(--border);
  border-radius: var(--radius);
  background: var(--surface-chrome);
}

.place svg {
  color: var(--side);
}

.arrow {
  color: var(--accent);
}

.place,
li {
  display: flex;
  gap: var(--space-2);
  align-items: center;
}

.place {
  font-weight: 600;
}

:is(.place, li) span {
  flex: 1;
}

ul {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: var(--space-1);
  margin: 0;
  padding: 0;
}

.small {
  font-size: var(--font-size-small);
}

.aside {
  margin-right: auto;
}
</style>
