<!-- Above a pane's files: the way back, where it is, and how it is shown. -->
<script setup lang="ts">
import { ArrowLeft, ArrowRight, ArrowUp, LayoutGrid, List } from '@lucide/vue';
import IconButton from '../../ui/IconButton.vue';
import type { Pane } from '../pane/pane';
import PathBar from '../path-bar/PathBar.vue';

const props = defineProps<{ pane: Pane }>();
const { pane } = props;
</script>

<template>
  <div class="pane-header">
    <!-- The buttons leave the focus on the files, and are out of the Tab order: each has its keys. -->
    <div v-if="!pane.editingPath" class="buttons" @mousedown.prevent>
      <IconButton
        :icon="ArrowLeft"
        label="Back"
        keys="Alt+Left"
        tabindex="-1"
        :disabled="!pane.canGoBack"
        @click="pane.back"
      />
      <IconButton
        class="spare"
        :icon="ArrowRight"
        label="Forward"
        keys="Alt+Right"
        tabindex="-1"
        :disabled="!pane.canGoForward"
        @click="pane.forward"
      />
      <IconButton :icon="ArrowUp" label="Up" keys="Alt+Up" tabindex="-1" :disabled="!pane.canGoUp" @click="pane.up" />
    </div>
    <PathBar :pane />
    <div v-if="pane.location && !pane.editingPath" class="buttons spare" @mousedown.prevent>
      <IconButton
        v-if="pane.view === 'details'"
        :icon="LayoutGrid"
        label="Show Thumbnails"
        keys="Ctrl+2"
        tabindex="-1"
        @click="pane.view = 'thumbnails'"
      />
      <IconButton v-else :icon="List" label="Show Details" keys="Ctrl+1" tabindex="-1" @click="pane.view = 'details'" />
    </div>
  </div>
</template>

<style scoped>
.pane-header {
  --control-height: 26px;
  z-index: 2;
  display: flex;
  flex: none;
  gap: var(--space-1);
  align-items: center;
  height: 38px;
  padding: 0 var(--space-1);
  color: var(--head-text, var(--text));
  container-type: inline-size;
}

.buttons {
  --hover: var(--head-hover, var(--pressed));
  display: flex;
}

/* In a narrow pane the path matters more. */
@container (width < 380px) {
  .spare {
    display: none;
  }
}

@container (width < 280px) {
  .buttons {
    display: none;
  }
}
</style>
