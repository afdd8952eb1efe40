<script setup lang="ts">
import { CircleCheck, X } from '@lucide/vue';
import { formatCount, formatName, formatTime } from '../core/format';
import AppDialog from '../ui/AppDialog.vue';
import FileIcon from '../ui/FileIcon.vue';
import IconButton from '../ui/IconButton.vue';
import StateView from '../ui/StateView.vue';
import { describeLoss, useLostWrites } from './store';

const emit = defineEmits<{ close: [] }>();
const lost = useLostWrites();

async function dismissAll(): Promise<void> {
  await lost.dismiss(lost.record.writes, lost.record.omitted);
  if (lost.count === 0) emit('close');
}
</script>

<template>
  <AppDialog title="Lost Writes" width="600px" @close="emit('close')">
    <StateView v-if="lost.count === 0" :icon="CircleCheck" title="No lost writes">
      <p>Data that a program writes to a mounted share, and that the host does not take, is listed here.</p>
    </StateView>
    <template v-else>
      <p class="muted">
        Programs wrote to these files through a mount, and may have reported success. Check each file, and save it again
        once the cause is mended.
      </p>
      <ul v-if="lost.record.writes.length > 0">
        <li v-for="write in lost.record.writes" :key="write.id">
          <FileIcon :name="write.path" type="file" />
          <div class="about">
            <div class="heading">
              <p class="path selectable">{{ formatName(write.path) }}</p>
              <p class="muted time">{{ formatTime(write.timeMs) }}</p>
            </div>
            <p class="error-text">{{ describeLoss(write) }}</p>
          </div>
          <IconButton :icon="X" label="Dismiss" @click="lost.dismiss([write])" />
        </li>
      </ul>
      <p v-if="lost.record.omitted > 0" class="muted">
        {{ formatCount(lost.record.omitted, 'earlier loss is', 'earlier losses are') }} no longer listed.
      </p>
    </template>
    <template #actions>
      <button v-if="lost.count > 0" type="button" class="button" @click="dismissAll">Dismiss All</button>
      <button type="button" class="button" autofocus @click="emit('close')">Close</button>
    </template>
  </AppDialog>
</template>

<style scoped>
ul {
  margin: 0;
  padding: 0;
  border: 1px solid var(--border);
  border-radius: var(--radius);
}

li {
  display: flex;
  gap: var(--space-1);
  align-items: center;
  padding: var(--space-2) var(--space-2) var(--space-2) var(--space-3);
}

li + li {
  border-top: 1px solid var(--border);
}

.about {
  flex: 1;
  min-width: 0;
  margin-inline: var(--space-2);
}

.heading {
  display: flex;
  gap: var(--space-3);
  justify-content: space-between;
}

.path {
  overflow-wrap: anywhere;
}

.time {
  white-space: nowrap;
}
</style>
