<!-- Reads two files of one size, and says whether their bytes are the same. -->
<script setup lang="ts">
import { onBeforeUnmount, ref, shallowRef } from 'vue';
import type { Entry } from '../../../electron/ipc/contract/compare';
import { explanationOf } from '../../core/ipc';
import { properties } from '../../properties/api';

const { left, right, atOnce } = defineProps<{ left: Entry; right: Entry; atOnce: boolean }>();

const running = shallowRef<AbortController>();
const doneBytes = ref([0, 0]);
const verdict = ref<string>();

function stop(): void {
  running.value?.abort();
  running.value = undefined;
}
onBeforeUnmount(stop);

async function sumOf({ location }: Entry, index: number, signal: AbortSignal): Promise<string | undefined> {
  for await (const news of properties.stream('checksum', { location, algorithm: 'sha256' }, signal)) {
    if ('sum' in news) return news.sum;
    doneBytes.value[index] = news.doneBytes;
  }
  return undefined;
}

async function check(): Promise<void> {
  const { signal } = (running.value = new AbortController());
  doneBytes.value = [0, 0];
  try {
    const [a, b] = await Promise.all([sumOf(left, 0, signal), sumOf(right, 1, signal)]);
    verdict.value = a === b ? 'The bytes are the same on both sides.' : 'The size is the same, but the bytes differ.';
  } catch (error) {
    if (signal.aborted) return;
    const { summary, cause } = explanationOf(error);
    verdict.value = `${summary} ${cause}`;
  }
  stop();
}
if (atOnce) void check();
</script>

<template>
  <p v-if="verdict" class="verdict">{{ verdict }}</p>
  <template v-else>
    <progress v-if="running" :value="Math.min(...doneBytes)" :max="left.sizeBytes" aria-label="Reading both files" />
    <p>
      <button type="button" class="button" @click="running ? stop() : check()">
        {{ running ? 'Stop' : 'Compare the Bytes' }}
      </button>
    </p>
  </template>
</template>

<style scoped>
.verdict {
  color: var(--text);
  font-weight: 600;
}

.button {
  color: var(--text);
}
</style>
