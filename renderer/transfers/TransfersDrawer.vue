<script setup lang="ts">
import { ChevronDown } from '@lucide/vue';
import { computed, defineAsyncComponent, ref, watch } from 'vue';
import { formatNumber } from '../core/format';
import IconButton from '../ui/IconButton.vue';
import { closeDrawer, DRAWER_ID, focusDrawer } from './drawer';
import { useTransfers } from './store';

const InterruptedRow = defineAsyncComponent(() => import('./InterruptedRow.vue'));
const JobRow = defineAsyncComponent(() => import('./JobRow.vue'));

/** The rest are one click away. */
const ENDED_JOBS_SHOWN = 2;

const transfers = useTransfers();
const showsEarlier = ref(false);
const earlier = computed(() => new Set(transfers.ended.slice(ENDED_JOBS_SHOWN)));
const shown = computed(() => transfers.listed.filter((job) => showsEarlier.value || !earlier.value.has(job)));

watch(
  () => transfers.isDrawerOpen,
  () => (showsEarlier.value = false),
);

/** Most buttons here go away once they have done their work, and the keyboard must not be left nowhere. */
function holdFocus({ target, relatedTarget }: FocusEvent): void {
  if (relatedTarget !== null || !(target instanceof Element)) return;
  queueMicrotask(() => !target.isConnected && document.activeElement === document.body && focusDrawer());
}
</script>

<template>
  <section
    v-if="transfers.isDrawerOpen"
    :id="DRAWER_ID"
    class="drawer"
    aria-label="Transfers"
    tabindex="-1"
    @keydown.esc.prevent="closeDrawer"
    @focusin="transfers.drawerClosesItself = false"
    @focusout="holdFocus"
  >
    <header>
      <h2>Transfers</h2>
      <label class="check muted" title="Read each new copy back, and compare it with its source">
        <input type="checkbox" :checked="transfers.verify" @change="transfers.setVerify(!transfers.verify)" />
        Verify copies
      </label>
      <button v-if="earlier.size > 0" type="button" class="button small quiet" @click="showsEarlier = !showsEarlier">
        {{ showsEarlier ? 'Hide' : 'Show' }} {{ formatNumber(earlier.size) }} Earlier
      </button>
      <button
        v-if="transfers.ended.length > 0"
        type="button"
        class="button small quiet"
        @click="transfers.clear(transfers.ended)"
      >
        Clear Finished
      </button>
      <IconButton class="small" :icon="ChevronDown" label="Hide Transfers" keys="Ctrl+J" @click="closeDrawer" />
    </header>
    <p v-if="transfers.quitsWhenDone" class="banner" role="status">
      <span>Gangway will quit when these have finished.</span>
      <button type="button" class="button small" @click="transfers.quitsWhenDone = false">Stay Open</button>
    </p>
    <ul v-if="transfers.listed.length + transfers.interrupted.length > 0">
      <InterruptedRow v-for="job in transfers.interrupted" :key="`interrupted ${job.id}`" :job />
      <JobRow v-for="job in shown" :key="job.id" :job />
    </ul>
    <p v-else class="empty muted">Nothing is being copied, moved or deleted.</p>
  </section>
</template>

<style scoped>
.drawer {
  display: flex;
  flex: none;
  flex-direction: column;
  max-height: 42vh;
  border-top: 1px solid var(--border);
  outline: none;
  background: var(--surface);
}

header {
  display: flex;
  flex: none;
  gap: var(--space-2);
  align-items: center;
  height: 32px;
  padding: 0 var(--space-3);
  border-bottom: 1px solid var(--border);
  background: var(--surface-chrome);
  font-size: var(--font-size-small);
}

h2 {
  flex: 1;
  font-weight: 600;
}

.drawer:focus-visible h2 {
  color: var(--accent);
}

.banner {
  justify-content: space-between;
  padding-block: var(--space-1);
}

ul {
  margin: 0;
  padding: 0;
  overflow-y: auto;
  list-style: none;
}

.empty {
  padding: var(--space-2);
  text-align: center;
}
</style>
