<!-- A name typed in answer to a job's question. The job judges it at every key. -->
<script setup lang="ts">
import { computed, ref, useId } from 'vue';
import { stemLength, whyNotAName } from '../browser/listing/names';
import { formatName } from '../core/format';
import { useLatest } from '../core/latest';
import { transfersApi } from './api';

const { jobId, questionId, taken } = defineProps<{
  jobId: string;
  questionId: number;
  /** The name that will not do, to start from. */
  taken: string;
  disabled: boolean;
}>();
const emit = defineEmits<{ rename: [name: string] }>();

const name = ref(taken);
const isTried = ref(false);
const [fieldId, hintId] = [useId(), useId()];

const vet = async (typed: string) =>
  whyNotAName(typed) ?? (await transfersApi.call('vetName', { id: jobId, questionId, name: typed }));

const verdict = useLatest(async () => (isTried.value ? vet(name.value) : undefined));
const objection = computed(() => verdict.value?.value ?? verdict.value?.failure?.cause);

function selectStem({ target }: FocusEvent): void {
  if (!isTried.value) (target as HTMLInputElement).setSelectionRange(0, stemLength(taken));
}

/** Enter may come before the verdict on the last key. */
async function rename(): Promise<void> {
  const typed = name.value;
  isTried.value = true;
  if (!(await vet(typed))) emit('rename', typed);
}
</script>

<template>
  <div class="new-name">
    <label :for="fieldId">Or type a new name</label>
    <input
      :id="fieldId"
      v-model="name"
      class="field"
      :disabled
      :aria-invalid="!!objection"
      :aria-describedby="hintId"
      @focus="selectStem"
      @input="isTried = true"
      @keydown.enter.prevent="rename"
    />
    <button type="button" class="button" :disabled="disabled || !isTried || !!objection" @click="rename">Rename</button>
    <p :id="hintId" class="error-text" aria-live="polite">{{ formatName(objection ?? '') }}</p>
  </div>
</template>

<style scoped>
.new-name {
  display: grid;
  grid-template-columns: 1fr auto;
  gap: var(--space-1) var(--space-2);
}

label,
p {
  grid-column: 1 / -1;
}

/* The buttons stay where they are as the hint comes and goes. */
p {
  min-height: 1lh;
  margin-bottom: calc(-1 * var(--space-2));
}
</style>
