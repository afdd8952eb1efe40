<script setup lang="ts">
import { computed, onBeforeUnmount, reactive, ref, shallowRef, useId, watch } from 'vue';
import type { Location } from '../../../electron/ipc/contract/location';
import type { Rename } from '../../../electron/ipc/contract/new-names';
import { formatCount, formatNumber } from '../../core/format';
import { explanationOf, type Explanation } from '../../core/ipc';
import AppDialog from '../../ui/AppDialog.vue';
import ErrorState from '../../ui/ErrorState.vue';
import { renaming } from './api';
import { LivePreview } from './live-preview';
import type { Outcome } from './preview';
import PreviewList from './PreviewList.vue';
import { plainRecipe, type Subject } from './recipe';
import RecipeFields from './RecipeFields.vue';

const { folder, subjects } = defineProps<{ folder: Location; subjects: Subject[] }>();
const emit = defineEmits<{ close: [renames?: Rename[]] }>();

const noteId = useId();
const recipe = reactive(plainRecipe(subjects.length));
const outcome = shallowRef<Outcome>();
const failure = shallowRef<Explanation>();
const onlyFaults = ref(false);
/** The outcome is of an earlier recipe. */
const isBehind = ref(true);
/** Enter came before the outcome of what had been typed. */
let isSubmitDue = false;
let live: LivePreview | undefined;
const closing = new AbortController();

const preview = computed(() => (outcome.value && 'newNames' in outcome.value ? outcome.value : undefined));
const refusal = computed(() => (outcome.value && 'cause' in outcome.value ? outcome.value : undefined));
const faultCount = computed(() => preview.value?.faults.size ?? 0);
const isSound = computed(() => faultCount.value === 0 && (preview.value?.changeCount ?? 0) > 0);

const note = computed(() => {
  if (!preview.value) return refusal.value?.cause ?? (failure.value ? '' : 'Looking at the folder…');
  const { changeCount } = preview.value;
  if (faultCount.value > 0) return `${formatCount(faultCount.value, 'name')} cannot be used.`;
  if (changeCount === 0) return 'No name changes yet.';
  return `${formatNumber(changeCount)} of ${formatCount(subjects.length, 'name')} will change.`;
});

function submit(): void {
  isSubmitDue = isBehind.value;
  if (isBehind.value || !isSound.value) return;
  const renames = subjects.map(({ name }, index) => ({ name, newName: preview.value?.newNames[index] ?? name }));
  emit(
    'close',
    renames.filter(({ name, newName }) => name !== newName),
  );
}

function onOutcome(latest: Outcome): void {
  outcome.value = latest;
  isBehind.value = false;
  if (isSubmitDue) submit();
}

async function survey(): Promise<void> {
  failure.value = undefined;
  try {
    const surveyed = await renaming.call('survey', folder, closing.signal);
    if (closing.signal.aborted) return;
    live = new LivePreview(subjects, surveyed, onOutcome);
    live.ask({ ...recipe });
  } catch (error) {
    isSubmitDue = false;
    failure.value = explanationOf(error);
  }
}

function onEdit(): void {
  isBehind.value = true;
  isSubmitDue = false;
  live?.ask({ ...recipe });
}

watch(recipe, onEdit, { flush: 'sync' });
void survey();
onBeforeUnmount(() => {
  closing.abort();
  live?.stop();
});
</script>

<template>
  <AppDialog
    :title="`Rename ${formatCount(subjects.length, 'item')}`"
    width="720px"
    height="620px"
    @close="emit('close')"
    @submit="submit"
  >
    <RecipeFields :model-value="recipe" :faulty-field="refusal?.field" :note-id />
    <ErrorState v-if="failure" :error="failure">
      <button type="button" class="button" @click="survey">Try Again</button>
    </ErrorState>
    <PreviewList v-else :subjects :preview :only-faults :aria-busy="isBehind" />
    <template #actions>
      <div class="verdict">
        <p :id="noteId" role="status" :class="refusal || faultCount > 0 ? 'error-text' : 'muted'">{{ note }}</p>
        <label v-if="faultCount > 0" class="check"
          ><input v-model="onlyFaults" type="checkbox" /> Show only these</label
        >
      </div>
      <button type="button" class="button" @click="emit('close')">Cancel</button>
      <!-- A disabled button would swallow an Enter that comes before the preview. -->
      <button type="submit" class="button primary" :aria-disabled="!isSound">Rename</button>
    </template>
  </AppDialog>
</template>

<style scoped>
.verdict {
  display: flex;
  flex: 1 1 0;
  gap: var(--space-4);
  align-items: center;
  min-width: 0;
}

.button[aria-disabled='true'] {
  opacity: 0.4;
}
</style>
