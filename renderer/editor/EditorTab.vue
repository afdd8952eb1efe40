<script setup lang="ts">
import { FileQuestionMark } from '@lucide/vue';
import { computed, nextTick, onBeforeUnmount, useTemplateRef, watch } from 'vue';
import type { Tab } from '../core/tabs';
import { windowVisible } from '../core/visibility';
import { openWith } from '../open-with/actions';
import ErrorState from '../ui/ErrorState.vue';
import StateView from '../ui/StateView.vue';
import EditorBanners from './EditorBanners.vue';
import EditorToolbar from './EditorToolbar.vue';
import ReadingsBar from './ReadingsBar.vue';
import { locationOf, startSession, type EditorTabState } from './tab';

const LOOK_INTERVAL_MS = 1500;

const { tab, active } = defineProps<{ tab: Tab<EditorTabState>; active: boolean }>();

const session = computed(() => tab.state.session);
const phase = computed(() => session.value?.state.phase ?? 'loading');
const refusal = computed(() => (phase.value === 'refused' ? session.value?.state.refusal : undefined));
const holder = useTemplateRef<HTMLElement>('holder');
const firstAction = useTemplateRef<HTMLElement>('firstAction');

void startSession(tab.state);
onBeforeUnmount(() => session.value?.buffer.view.destroy());

watch(holder, (element) => session.value && element?.append(session.value.buffer.view.dom));

watch(
  [() => active, phase],
  async () => {
    await nextTick();
    if (active) (phase.value === 'ready' ? session.value?.buffer.view : firstAction.value)?.focus();
  },
  { immediate: true },
);

watch(
  [() => tab.state.spot, holder],
  ([spot, element]) => spot && element && session.value?.buffer.point(spot.line, spot.text),
  { flush: 'post' },
);

watch(
  () => active && windowVisible.value && phase.value === 'ready',
  (isSeen, _before, onCleanup) => {
    let isStopped = !isSeen;
    onCleanup(() => (isStopped = true));
    async function look(): Promise<void> {
      if (isStopped) return;
      // A host that is away is no news here: a save would say so.
      await session.value?.lookForChange().catch(() => undefined);
      setTimeout(() => void look(), LOOK_INTERVAL_MS);
    }
    void look();
  },
  { immediate: true },
);
</script>

<template>
  <template v-if="session && phase === 'ready'">
    <EditorToolbar :session />
    <EditorBanners :session />
    <ReadingsBar v-if="session.state.readings.length > 0" :session />
    <div ref="holder" class="holder" />
  </template>
  <StateView
    v-else-if="refusal?.code === 'EILSEQ' || refusal?.code === 'EFBIG'"
    :icon="FileQuestionMark"
    :title="refusal.code === 'EFBIG' ? 'This file is too large to edit here' : 'This is not a text file'"
  >
    <p>{{ refusal.cause }} {{ refusal.remedy }}</p>
    <template #actions>
      <button ref="firstAction" type="button" class="button primary" @click="openWith(locationOf(tab.state))">
        Open With…
      </button>
      <button v-if="refusal.code === 'EILSEQ'" type="button" class="button" @click="session?.start('utf-8')">
        Edit as Text Anyway
      </button>
    </template>
  </StateView>
  <ErrorState v-else-if="refusal" :error="refusal">
    <button ref="firstAction" type="button" class="button" @click="session?.start()">Try Again</button>
  </ErrorState>
  <StateView v-else loading title="Opening…" />
</template>

<style scoped>
.holder {
  flex: 1;
  min-height: 0;
  isolation: isolate;
}
</style>
