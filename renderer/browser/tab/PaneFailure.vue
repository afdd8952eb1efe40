<script setup lang="ts">
import { computed } from 'vue';
import { parentOf } from '../../../electron/ipc/contract/location';
import type { Explanation } from '../../core/ipc';
import SetAsideButton from '../../share-settings/SetAsideButton.vue';
import DiagnosisView from '../../shares/DiagnosisView.vue';
import { useShares } from '../../shares/store';
import ErrorState from '../../ui/ErrorState.vue';
import { refreshPanes } from '../navigation';
import type { Pane } from '../pane/pane';

const { pane, error } = defineProps<{ pane: Pane; error: Explanation }>();
const shares = useShares();

const shareName = computed(() => pane.location?.share ?? undefined);
const share = computed(() => shares.named(shareName.value));
/** When the host is out of reach, that is the news, and not this folder. */
const diagnosis = computed(() =>
  shareName.value && (shares.isCutOff || shares.all.length === 0) ? shares.status?.diagnosis : undefined,
);

async function retry(): Promise<void> {
  pane.listing?.refresh();
  await shares.refresh();
}
</script>

<template>
  <div class="failure" tabindex="-1" data-pane-focus>
    <DiagnosisView v-if="diagnosis" :diagnosis />
    <ErrorState v-else :error>
      <button type="button" class="button primary" @click="retry">Retry</button>
      <SetAsideButton :error @done="refreshPanes" />
      <button v-if="shareName && !share" type="button" class="button" @click="pane.go(null)">Show the Shares</button>
      <button
        v-else-if="pane.location && pane.location.path !== '/'"
        type="button"
        class="button"
        @click="pane.go(parentOf(pane.location))"
      >
        Go Up
      </button>
    </ErrorState>
  </div>
</template>

<style scoped>
.failure {
  display: flex;
  flex: 1;
  min-height: 0;
  outline: none;
}
</style>
