<script setup lang="ts">
import { FolderOpen, ListFilter, TriangleAlert, X } from '@lucide/vue';
import { computed, defineAsyncComponent, nextTick, useTemplateRef, watch } from 'vue';
import { formatLocation } from '../../../electron/ipc/contract/location';
import { openDialog } from '../../core/dialogs';
import { formatCount } from '../../core/format';
import { sideOf } from '../../core/place-words';
import { vSpot, type Spot } from '../../core/spots';
import { windowVisible } from '../../core/visibility';
import SharesPage from '../../shares/SharesPage.vue';
import { useShares } from '../../shares/store';
import IconButton from '../../ui/IconButton.vue';
import StateView from '../../ui/StateView.vue';
import FileView from '../file-view/FileView.vue';
import type { Pane } from '../pane/pane';
import PaneFailure from './PaneFailure.vue';
import PaneHeader from './PaneHeader.vue';

const ProblemsDialog = defineAsyncComponent(() => import('./ProblemsDialog.vue'));

const props = defineProps<{ pane: Pane; shown: boolean; current: boolean; side: 'Left' | 'Right' | undefined }>();
const { pane } = props;
const root = useTemplateRef<HTMLElement>('root');
const filterField = useTemplateRef<HTMLInputElement>('filterField');

watch(
  [() => pane.listing, () => props.shown && windowVisible.value],
  ([listing, inSight], _before, onCleanup) => {
    const controller = new AbortController();
    onCleanup(() => controller.abort());
    if (inSight) void listing?.follow(controller.signal);
  },
  { immediate: true },
);

watch(
  () => pane.arrangement,
  (arrangement) => pane.listing?.rowSet.arrange(arrangement),
);

const focusFiles = (): void => root.value?.querySelector<HTMLElement>('[data-pane-focus]')?.focus();

watch(
  () => pane.focusWish,
  async (wish) => {
    await nextTick();
    if (wish?.part === 'filter') filterField.value?.select();
    else if (wish) focusFiles();
  },
  { immediate: true },
);

/** The focus stays in the pane when what had it is replaced. */
watch([() => pane.listing, () => pane.error === undefined], () => {
  if (root.value?.contains(document.activeElement) && !pane.editingPath) pane.focus();
});

const shares = useShares();
const explaining = computed(() => shares.status?.shares.length === 0 && pane.location?.share !== null);
const problems = computed(() => pane.listing?.problems.value ?? []);
const hiddenCount = computed(() => (pane.listing?.rowSet.shown.value.totalCount ?? 0) - pane.rows.length);
const spot = computed((): Spot | undefined =>
  pane.location && !pane.error ? { kind: 'pane', location: pane.location, isFolder: true } : undefined,
);

function closeFilter(): void {
  pane.filter = undefined;
  pane.focus();
}

function leaveFilter(): void {
  const [first] = pane.rows;
  if (first && pane.selection.rows.length === 0) pane.select([first.name]);
  pane.focus();
}

function onSideButton({ button }: MouseEvent): void {
  if (button === 3) pane.back();
  if (button === 4) pane.forward();
}
</script>

<template>
  <section
    ref="root"
    v-spot="spot"
    class="pane"
    :class="{ marked: side && current, idle: side && !current, explaining }"
    :aria-label="side ? `${side} pane` : 'Pane'"
    :aria-current="side && current"
    :data-side="sideOf(pane.location)"
    :aria-busy="pane.loading"
    :data-location="pane.location ? formatLocation(pane.location) : ''"
    @mouseup="onSideButton"
  >
    <PaneHeader :pane class="head" />
    <div v-if="pane.filter !== undefined" class="filter">
      <ListFilter class="muted" aria-hidden="true" />
      <input
        ref="filterField"
        v-model="pane.filter"
        class="field"
        aria-label="Filter"
        placeholder="Filter by name"
        @keydown.esc.prevent="closeFilter"
        @keydown.enter.prevent="leaveFilter"
        @keydown.down.prevent="leaveFilter"
      />
      <IconButton :icon="X" label="Close Filter" keys="Escape" @click="closeFilter" />
    </div>
    <SharesPage v-if="!pane.location" />
    <PaneFailure v-else-if="pane.error" :pane :error="pane.error" />
    <template v-else>
      <div v-if="problems.length > 0" class="banner warning">
        <TriangleAlert aria-hidden="true" />
        <span class="grow">{{ problems.length === 1 ? 'A name here' : 'Some names here' }} cannot be shown.</span>
        <button type="button" class="button small" @click="openDialog(ProblemsDialog, { problems })">Details</button>
      </div>
      <div class="files" :class="pane.view">
        <FileView :pane :folder="pane.location" :current />
        <div v-if="pane.rows.length === 0" class="nothing">
          <StateView v-if="pane.loading" loading title="Reading the folder…" />
          <StateView v-else-if="pane.filter" :icon="ListFilter" title="No name matches" />
          <StateView v-else-if="hiddenCount > 0" :icon="FolderOpen" title="Only hidden files">
            Press Ctrl+H to show {{ formatCount(hiddenCount, 'hidden item') }}.
          </StateView>
          <StateView v-else :icon="FolderOpen" title="This folder is empty" />
        </div>
      </div>
    </template>
  </section>
</template>

<style scoped>
.pane {
  display: flex;
  flex-direction: column;
  min-width: 0;
  background: var(--surface);
}

/* In a small window, the reason why there is no share needs more room than the files beside it. */
.explaining {
  min-width: min(72%, 520px);
}

.head {
  --chip: var(--side-fill);
  --on-chip: var(--on-accent);
  box-shadow: inset 0 -1px var(--border);
}

/* Of two panes, the one that commands act on has a filled head, and the other steps back. */
.marked .head {
  --head-text: var(--on-accent);
  --chip: var(--on-accent);
  --on-chip: var(--side-fill);
  --head-hover: rgb(0 0 0 / 18%);
  background: var(--side-fill);
  box-shadow: none;
}

.idle {
  --surface: var(--surface-idle);
}

.idle .head {
  --chip: var(--selection);
  --on-chip: var(--side);
}

.filter {
  display: flex;
  gap: var(--space-2);
  align-items: center;
  padding: var(--space-1) var(--space-1) var(--space-1) var(--space-3);
  border-bottom: 1px solid var(--border);
}

.filter .field,
.grow {
  flex: 1;
}

.files {
  position: relative;
  display: flex;
  flex: 1;
  min-height: 0;
}

/* The line below the column headings goes on across the scroll bar. */
.files.details::after {
  position: absolute;
  inset: 26px 0 auto;
  border-top: 1px solid var(--border);
  content: '';
}

/* The list lies beneath, for the keys, the context menu and drops. */
.nothing {
  position: absolute;
  inset: 0;
  display: flex;
  color: var(--text-muted);
  pointer-events: none;
}

.pane[data-drop-target] {
  position: relative;
}

.pane[data-drop-target]::after {
  position: absolute;
  inset: 0;
  z-index: 3;
  border: 2px solid var(--accent);
  content: '';
  pointer-events: none;
}
</style>
