<script setup lang="ts">
import type { Tab } from '../core/tabs';
import ErrorState from '../ui/ErrorState.vue';
import StateView from '../ui/StateView.vue';
import { useShareState } from './loading';
import SetAsideButton from './SetAsideButton.vue';
import SettingsPage from './SettingsPage.vue';
import type { SettingsTabState } from './tab';

const { tab, active } = defineProps<{ tab: Tab<SettingsTabState>; active: boolean }>();

const { loaded, failure, sampleFailure, reload } = useShareState(tab.state, () => active);
</script>

<template>
  <SettingsPage
    v-if="loaded"
    v-bind="loaded"
    :share="tab.state.share"
    :modified="tab.state.modified"
    :active
    :sample-failure
    :reload
  />
  <ErrorState v-else-if="failure" :error="failure">
    <button type="button" class="button" @click="reload">Retry</button>
    <SetAsideButton :error="failure" @done="reload" />
  </ErrorState>
  <StateView v-else title="Loading…" loading />
</template>
