<script setup lang="ts">
import { CircleStop, FolderCheck, SearchX } from '@lucide/vue';
import { computed, nextTick, onBeforeUnmount, useTemplateRef, watch, watchEffect } from 'vue';
import ProblemsDialog from '../browser/tab/ProblemsDialog.vue';
import { openDialog } from '../core/dialogs';
import { formatCount } from '../core/format';
import { keysOf } from '../core/keys';
import type { Tab } from '../core/tabs';
import { transfersApi } from '../transfers/api';
import { detailOf, fractionOf } from '../transfers/words';
import ErrorState from '../ui/ErrorState.vue';
import StateView from '../ui/StateView.vue';
import CompareOptions from './CompareOptions.vue';
import FilterBar from './FilterBar.vue';
import CheckList from './list/CheckList.vue';
import RunBanner from './RunBanner.vue';
import { Session } from './session';
import type { CompareState } from './tab';
import TotalsBar from './TotalsBar.vue';
import { describeFindings, differenceCountOf } from './words';
import WorkingState from './WorkingState.vue';

const props = defineProps<{ tab: Tab<CompareState>; active: boolean }>();
const tabState = props.tab.state;
const { setup } = tabState;
const session = new Session(setup);
const { state, filter } = session;
onBeforeUnmount(() => session.close());

const root = useTemplateRef<HTMLElement>('root');
const list = useTemplateRef<{ focus: () => void }>('list');
const filterBar = useTemplateRef<{ focus: () => void }>('filterBar');
const hasDifferences = computed(() => state.overview !== undefined && differenceCountOf(state.overview) > 0);

watch([() => setup.checksum, () => setup.exclude, () => tabState.requestCount], () => session.compare(), {
  immediate: true,
});
watch([() => setup.direction, () => setup.deletesExtras], () => session.applyRules());
watch(filter, () => session.applyFilter());
watchEffect(() => (tabState.status = state.overview ? describeFindings(state.overview) : ''));

/** The keys stay with the tab as the list comes and goes, but are never taken from a control that has them. */
watch(
  [() => props.active, () => state.phase],
  async ([active], [wasActive]) => {
    await nextTick();
    const isAdrift = [document.body, root.value].includes(document.activeElement as HTMLElement);
    if (active && (!wasActive || isAdrift)) (list.value ?? root.value)?.focus();
  },
  { immediate: true },
);

function showAll(): void {
  Object.assign(filter, { kinds: [], text: '' });
  filterBar.value?.focus();
}

async function onKey(event: KeyboardEvent): Promise<void> {
  const keys = keysOf(event);
  if (keys === 'Escape' && state.phase === 'comparing') session.stop();
  else if (keys === 'Ctrl+F' || keys === 'Ctrl+I') filterBar.value?.focus();
  else if (keys !== 'Ctrl+R' && keys !== 'Ctrl+Enter') return;
  event.preventDefault();
  if (keys === 'Ctrl+R') await session.compare();
  if (keys === 'Ctrl+Enter') await session.synchronise();
}
</script>

<template>
  <div ref="root" class="compare" tabindex="-1" :aria-busy="state.phase === 'comparing'" @keydown="onKey">
    <CompareOptions :session />
    <RunBanner
      v-if="state.job?.summary"
      :job="{ ...state.job, summary: state.job.summary }"
      @close="state.job = undefined"
    />

    <template v-if="state.overview">
      <div v-if="state.problemCount > 0" class="banner warning">
        <p>
          {{ formatCount(state.problemCount, 'file or folder', 'files or folders') }} could not be read, and will be
          left alone.
        </p>
        <button
          type="button"
          class="button small"
          @click="openDialog(ProblemsDialog, { title: 'Not compared', problems: state.problems })"
        >
          Show Why
        </button>
      </div>
      <p v-if="state.overlaps" class="banner warning">
        These are one folder, or one lies in the other, so they cannot be synchronised.
      </p>
      <FilterBar v-if="hasDifferences" ref="filterBar" :session :overview="state.overview" @leave="list?.focus()" />
      <CheckList v-if="state.overview.rowCount > 0" ref="list" :session :overview="state.overview" />
      <StateView v-else-if="hasDifferences" :icon="SearchX" title="No difference passes the filter">
        <template #actions><button type="button" class="button" @click="showAll">Show All</button></template>
      </StateView>
      <StateView v-else :icon="FolderCheck" title="No differences">
        <p v-if="state.overview.equalCount > 0">
          {{ formatCount(state.overview.equalCount, 'item is', 'items are') }} alike on both sides, by
          {{ setup.checksum ? 'the bytes' : 'size and time' }}.
        </p>
        <p v-else>Both folders are empty{{ setup.exclude.length > 0 ? ', but for what is left out' : '' }}.</p>
      </StateView>
    </template>

    <WorkingState
      v-else-if="state.phase === 'comparing'"
      title="Comparing…"
      :detail="state.progress && formatCount(state.progress.entryCount, 'item')"
      :current="state.progress?.current"
      @stop="session.stop()"
    />
    <WorkingState
      v-else-if="state.phase === 'syncing'"
      title="Synchronising…"
      :detail="state.job && detailOf(state.job)"
      :fraction="state.job && fractionOf(state.job.progress)"
      :current="state.job?.progress.current"
      @stop="state.job && transfersApi.call('control', { id: state.job.id, action: 'cancel' })"
    />
    <ErrorState v-else-if="state.phase === 'failed' && state.failure" :error="state.failure">
      <button type="button" class="button" @click="session.compare()">Try Again</button>
    </ErrorState>
    <StateView v-else :icon="CircleStop" title="The comparison was stopped">
      <p>It is quicker with large folders left out.</p>
      <template #actions><button type="button" class="button" @click="session.compare()">Compare</button></template>
    </StateView>

    <TotalsBar :session />
  </div>
</template>

<style scoped>
.compare {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-height: 0;
  outline: none;
  container-type: inline-size;
}

.banner {
  padding-block: var(--space-1);
}

.banner p {
  flex: 1;
}
</style>
