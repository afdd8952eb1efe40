<script setup lang="ts">
import { onBeforeUnmount, ref, shallowRef, watch } from 'vue';
import type { Location } from '../../electron/ipc/contract/location';
import type { ChecksumAlgorithm } from '../../electron/ipc/contract/properties';
import { explanationOf, type Explanation } from '../core/ipc';
import CopyableText from '../ui/CopyableText.vue';
import { properties } from './api';
import FactRow from './FactRow.vue';

const ALGORITHMS: Record<ChecksumAlgorithm, string> = {
  sha256: 'SHA-256',
  sha512: 'SHA-512',
  sha1: 'SHA-1',
  md5: 'MD5',
};

const { location } = defineProps<{ location: Location; sizeBytes: number }>();

const algorithm = ref<ChecksumAlgorithm>('sha256');
const running = shallowRef<AbortController>();
const doneBytes = ref(0);
const sum = ref<string>();
const failure = shallowRef<Explanation>();

function clear(): void {
  running.value?.abort();
  [running.value, doneBytes.value, sum.value, failure.value] = [undefined, 0, undefined, undefined];
}
watch(algorithm, clear);
onBeforeUnmount(clear);

async function calculate(): Promise<void> {
  clear();
  const { signal } = (running.value = new AbortController());
  try {
    for await (const news of properties.stream('checksum', { location, algorithm: algorithm.value }, signal)) {
      if ('sum' in news) sum.value = news.sum;
      else doneBytes.value = news.doneBytes;
    }
  } catch (error) {
    if (signal.aborted) return;
    failure.value = explanationOf(error);
  }
  running.value = undefined;
}
</script>

<template>
  <FactRow term="Checksum">
    <div class="controls">
      <select v-model="algorithm" class="field" aria-label="Checksum algorithm">
        <option v-for="(label, value) in ALGORITHMS" :key="value" :value>{{ label }}</option>
      </select>
      <button type="button" class="button" @click="running ? clear() : calculate()">
        {{ running ? 'Stop' : 'Calculate' }}
      </button>
      <progress v-if="running" :value="doneBytes" :max="sizeBytes" aria-label="Reading the file" />
    </div>
    <div role="status">
      <CopyableText v-if="sum" class="result" :text="sum" label="Copy the checksum" />
      <p v-if="failure" class="result error-text">{{ failure.cause }} {{ failure.remedy }}</p>
    </div>
  </FactRow>
</template>

<style scoped>
.controls {
  display: flex;
  gap: var(--space-2);
  align-items: center;
}

select {
  flex: none;
  padding-block: 0;
}

.result {
  margin-top: var(--space-2);
}
</style>
