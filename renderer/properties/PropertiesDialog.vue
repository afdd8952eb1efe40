<script setup lang="ts">
import { shallowRef } from 'vue';
import { formatLocation, nameOf, type Location } from '../../electron/ipc/contract/location';
import type { Details } from '../../electron/ipc/contract/properties';
import { typeLabelOf } from '../browser/listing/rows';
import { formatName, formatTime } from '../core/format';
import { explanationOf, type Explanation } from '../core/ipc';
import AppDialog from '../ui/AppDialog.vue';
import ErrorState from '../ui/ErrorState.vue';
import StateView from '../ui/StateView.vue';
import { properties } from './api';
import ChecksumFact from './ChecksumFact.vue';
import FactRow from './FactRow.vue';
import ModeFacts from './ModeFacts.vue';
import { formatExactSize } from './size';
import TreeFacts from './TreeFacts.vue';

const { location } = defineProps<{ location: Location }>();
const emit = defineEmits<{ close: [] }>();

const details = shallowRef<Details>();
const failure = shallowRef<Explanation>();

async function load(): Promise<void> {
  try {
    [details.value, failure.value] = [await properties.call('describe', location), undefined];
  } catch (error) {
    failure.value = explanationOf(error);
  }
}
void load();
</script>

<template>
  <AppDialog :title="formatName(nameOf(location))" width="520px" @close="emit('close')">
    <ErrorState v-if="failure" :error="failure">
      <button type="button" class="button" @click="load">Try Again</button>
    </ErrorState>
    <StateView v-else-if="!details" class="waiting" loading title="Reading…" />
    <template v-else>
      <dl>
        <FactRow term="Location">{{ formatName(formatLocation(location)) }}</FactRow>
        <FactRow term="Type">{{ typeLabelOf(nameOf(location), details.type, details.mode) }}</FactRow>
        <FactRow v-if="details.link" term="Points to">
          {{ formatName(details.link.target) }}
          <span v-if="details.link.problem?.reason?.kind === 'link-leaves-share'" class="badge warning"
            >outside the share</span
          >
          <p v-else-if="details.link.problem" class="error-text">{{ details.link.problem.cause }}</p>
        </FactRow>
        <TreeFacts v-if="details.type === 'directory'" :locations="[location]" />
        <FactRow v-if="details.type === 'file'" term="Size">{{ formatExactSize(details.sizeBytes) }}</FactRow>
      </dl>
      <dl>
        <FactRow term="Modified">{{ formatTime(details.modifiedMs) }}</FactRow>
        <FactRow term="Accessed">{{ formatTime(details.accessedMs) }}</FactRow>
        <FactRow term="Status changed">{{ formatTime(details.changedMs) }}</FactRow>
        <FactRow v-if="details.createdMs !== undefined" term="Created">{{ formatTime(details.createdMs) }}</FactRow>
      </dl>
      <dl>
        <FactRow term="Owner, group">{{ details.owner }}, {{ details.group }}</FactRow>
        <ModeFacts v-if="details.type !== 'symlink'" v-model="details" :location />
      </dl>
      <dl v-if="details.type === 'file'"><ChecksumFact :location :size-bytes="details.sizeBytes" /></dl>
    </template>
  </AppDialog>
</template>

<style scoped>
.waiting {
  min-height: 320px;
}

dl + dl {
  margin-top: calc(-1 * var(--space-1));
  padding-top: var(--space-2);
  border-top: 1px solid var(--border);
}
</style>
