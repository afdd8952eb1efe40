<!-- What the host says about the share, and what the window is doing with it. -->
<script setup lang="ts">
import { computed, shallowRef, watch } from 'vue';
import type { MountStatistics, ShareInfo, ShareState } from '../../electron/ipc/contract/share-settings';
import { formatName, formatNumber, formatSize } from '../core/format';
import { useLatest } from '../core/latest';
import { windowVisible } from '../core/visibility';
import { settingsApi } from './api';
import FactList from './FactList.vue';
import SettingsSection from './SettingsSection.vue';

const { share, state, active } = defineProps<{ share: string; state: ShareState; active: boolean }>();

const statistics = shallowRef<MountStatistics>();
watch(
  () => active && windowVisible.value,
  (shown, _before, onCleanup) => {
    if (shown) onCleanup(settingsApi.on('statistics', { share }, (latest) => (statistics.value = latest)));
  },
  { immediate: true },
);

const traits = useLatest(async () => (state.info ? settingsApi.call('hostTraits', { share }) : undefined));

const hostFacts = ({ writable, symlinks, automount, mountPoint }: ShareInfo) => ({
  System: traits.value?.value?.words.kind ?? traits.value?.failure?.cause ?? '…',
  Names: traits.value?.value?.words.names ?? '…',
  Writing: writable ? 'Allowed' : 'Forbidden',
  'Making links': symlinks ? 'Allowed' : 'Forbidden',
  Automount: automount ? (mountPoint ? `On, at ${formatName(mountPoint)}` : 'On') : 'Off',
});

const activity = computed(() => {
  if (!statistics.value || state.optionsInEffect === undefined) return undefined;
  const { calls, cacheHits, cacheMisses, cachedBytes, dirtyBytes, openFiles } = statistics.value;
  return {
    'Calls to the host': formatNumber(calls),
    'Cache hits': `${formatNumber(cacheHits)} of ${formatNumber(cacheHits + cacheMisses)}`,
    'In memory': formatSize(cachedBytes),
    'Not yet written': formatSize(dirtyBytes),
    'Open files': formatNumber(openFiles),
    'Options in effect': state.optionsInEffect,
  };
});
</script>

<template>
  <SettingsSection title="On the host">
    <FactList v-if="state.info" :facts="hostFacts(state.info)" />
    <p v-else class="muted">The host does not offer this share now. Its settings are kept.</p>
  </SettingsSection>
  <SettingsSection title="Activity">
    <FactList v-if="activity" :facts="activity" />
    <p v-else class="muted">Counts show here once the window has opened the share.</p>
  </SettingsSection>
</template>
