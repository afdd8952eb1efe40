<script setup lang="ts">
import { ArchiveRestore, Trash2, TriangleAlert } from '@lucide/vue';
import { computed, onBeforeUnmount, useTemplateRef, watch } from 'vue';
import { browsing } from '../browser/api';
import { runCommand } from '../core/commands';
import { keysOf } from '../core/keys';
import type { Tab } from '../core/tabs';
import { windowVisible } from '../core/visibility';
import { useShares } from '../shares/store';
import ProblemText from '../transfers/ProblemText.vue';
import StateView from '../ui/StateView.vue';
import { useTrash } from './store';
import TrashList from './TrashList.vue';

const { active } = defineProps<{ tab: Tab; active: boolean }>();

const trash = useTrash();
const shares = useShares();
const root = useTemplateRef<HTMLElement>('root');

const connectedShares = computed(() =>
  shares.all.flatMap(({ name, connected }) => (connected ? [name] : [])).join('/'),
);
const hasUnconnected = computed(() => shares.all.some(({ connected }) => !connected));

function refresh(): void {
  if (active && windowVisible.value) void trash.refresh();
}

// Other programs use the same trashes, so it is also read again whenever the user comes back to it.
watch([() => active, windowVisible, connectedShares], refresh, { immediate: true });
addEventListener('focus', refresh);
const stopFollowingJobs = browsing.on('touched', undefined, refresh);
onBeforeUnmount(() => {
  removeEventListener('focus', refresh);
  stopFollowingJobs();
  trash.select([]);
});

watch(
  [() => active, root, () => trash.entries.length > 0],
  () => {
    const focused = document.activeElement;
    if (!active || focused?.matches('[role=tab]') || focused?.closest('dialog')) return;
    (root.value?.querySelector<HTMLElement>('[role=listbox]') ?? root.value)?.focus();
  },
  { flush: 'post' },
);

function onKey(event: KeyboardEvent): void {
  if (keysOf(event) === 'Ctrl+R') refresh();
}
</script>

<template>
  <div ref="root" class="trash" tabindex="-1" @keydown="onKey">
    <div class="bar">
      <p class="truncate muted">
        Deleted from the guest and from {{ hasUnconnected ? 'the shares that you have opened' : 'its shares' }}
      </p>
      <button
        type="button"
        class="button"
        :disabled="trash.selected.length === 0"
        @mousedown.prevent
        @click="runCommand('trash.restore')"
      >
        <ArchiveRestore aria-hidden="true" /> Restore
      </button>
      <button
        type="button"
        class="button"
        :disabled="trash.selected.length === 0"
        @mousedown.prevent
        @click="runCommand('trash.purge')"
      >
        Delete…
      </button>
      <button
        type="button"
        class="button"
        :disabled="trash.entries.length === 0"
        @mousedown.prevent
        @click="runCommand('trash.empty')"
      >
        Empty Trash…
      </button>
    </div>
    <div
      v-for="(problem, index) in trash.contents?.problems.slice(0, 2)"
      :key="index"
      class="banner warning"
      role="alert"
    >
      <TriangleAlert aria-hidden="true" />
      <ProblemText :problem />
    </div>
    <StateView v-if="!trash.contents" title="Reading the trash…" loading />
    <TrashList v-else-if="trash.entries.length > 0" />
    <StateView v-else :icon="Trash2" title="The trash is empty">
      <p>What you move here can be restored until you empty it.</p>
    </StateView>
  </div>
</template>

<style scoped>
.trash {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-height: 0;
  outline: none;
}

.bar {
  display: flex;
  gap: var(--space-2);
  align-items: center;
  padding: 5px 6px 5px var(--space-3);
  border-bottom: 1px solid var(--border);
}

.bar p {
  flex: 1;
}
</style>
