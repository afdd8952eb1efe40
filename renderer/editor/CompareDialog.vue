<!-- A file that has changed, beside the user's own version. A side that is undefined cannot be shown as text. -->
<script setup lang="ts">
import { FileDiff } from '@lucide/vue';
import { computed } from 'vue';
import { nameOf, type Location } from '../../electron/ipc/contract/location';
import { formatName } from '../core/format';
import AppDialog from '../ui/AppDialog.vue';
import StateView from '../ui/StateView.vue';
import SideBySide from './SideBySide.vue';

const { location, theirs, mine } = defineProps<{
  location: Location;
  theirs: string | undefined;
  mine: string | undefined;
  bothLabel: string;
}>();
const emit = defineEmits<{ close: [choice?: 'mine' | 'theirs' | 'both'] }>();

const theirLabel = computed(() => (location.share === null ? 'Theirs, on disk now' : 'Theirs, on the host now'));

const whyNoDifference = computed(() => {
  if (theirs === undefined || mine === undefined) return 'The two cannot be compared as text';
  const [a, b] = [theirs, mine].map((text) => text.replace(/\r\n?/g, '\n'));
  return a === b ? 'Only the line ends or the encoding differ' : undefined;
});
</script>

<template>
  <AppDialog
    :title="`“${formatName(nameOf(location))}” has changed since you opened it`"
    width="min(1100px, 92vw)"
    :height="whyNoDifference ? '300px' : 'min(640px, 82vh)'"
    flush
    @close="emit('close')"
  >
    <StateView v-if="whyNoDifference" :icon="FileDiff" :title="whyNoDifference" />
    <template v-else>
      <div class="sides" aria-hidden="true">
        <span>{{ theirLabel }}</span>
        <span>Mine</span>
      </div>
      <SideBySide :left="{ label: theirLabel, text: theirs ?? '' }" :right="{ label: 'Mine', text: mine ?? '' }" />
    </template>
    <template #actions>
      <button type="button" class="button" autofocus @click="emit('close')">Cancel</button>
      <button type="button" class="button" @click="emit('close', 'theirs')">Discard Mine</button>
      <button type="button" class="button" @click="emit('close', 'mine')">Overwrite Theirs</button>
      <button type="button" class="button primary" @click="emit('close', 'both')">{{ bothLabel }}</button>
    </template>
  </AppDialog>
</template>

<style scoped>
.sides {
  display: flex;
  border-block: 1px solid var(--border);
  background: var(--surface-chrome);
  font-weight: 600;
}

.sides span {
  flex: 1;
  padding: var(--space-1) var(--space-4);
}
</style>
