<!-- Beside the pointer during a drag: what is dragged, and what letting go would do. -->
<script setup lang="ts">
import { Ban, CircleHelp, CopyPlus, FolderInput, Link, Trash2 } from '@lucide/vue';
import { computed } from 'vue';
import { vCut } from '../ui/cut';
import { badge } from './drop-tracker';

const ICONS = { copy: CopyPlus, move: FolderInput, link: Link, ask: CircleHelp, trash: Trash2, refused: Ban };
const GAP_PX = 18;
/** Nearer than this to an edge, it goes to the pointer's other side. */
const ROOM_PX = { right: 260, below: 80 };

const position = computed(() => {
  const { x = 0, y = 0 } = badge.value ?? {};
  return {
    ...(x < innerWidth - ROOM_PX.right ? { left: `${x + GAP_PX}px` } : { right: `${innerWidth - x + GAP_PX / 2}px` }),
    ...(y < innerHeight - ROOM_PX.below ? { top: `${y + GAP_PX}px` } : { bottom: `${innerHeight - y + GAP_PX / 2}px` }),
  };
});
</script>

<template>
  <div v-if="badge && (badge.subject || badge.verdict.words)" class="drag-badge" :style="position" role="status">
    <p v-if="badge.subject" v-cut>{{ badge.subject }}</p>
    <p v-if="badge.verdict.words" class="verdict" :class="{ refused: !badge.verdict.wish }">
      <component :is="ICONS[badge.verdict.wish ?? 'refused']" :size="14" aria-hidden="true" />
      <span v-cut>{{ badge.verdict.words }}</span>
    </p>
  </div>
</template>

<style scoped>
.drag-badge {
  position: fixed;
  z-index: 20;
  max-width: 320px;
  padding: var(--space-1) var(--space-2);
  border: 1px solid var(--border-strong);
  border-radius: var(--radius);
  background: var(--surface-raised);
  box-shadow: var(--shadow);
  pointer-events: none;
}

.verdict {
  display: flex;
  gap: 6px;
  align-items: center;
  color: var(--accent);
  font-size: var(--font-size-small);
}

.refused {
  color: var(--danger);
}

:global(.dragging *) {
  cursor: grabbing !important;
}
</style>
