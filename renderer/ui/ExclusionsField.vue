<!-- Edits the patterns of what is left out. The model only ever holds patterns that will do. -->
<script setup lang="ts">
import { Check, Plus, X } from '@lucide/vue';
import { computed, ref, useId, useTemplateRef } from 'vue';
import { MAX_PATTERNS, objectionToPattern, patternsIn } from '../../electron/ipc/contract/patterns';
import { formatNumber } from '../core/format';

const COMMON = ['node_modules', '.git'];

const patterns = defineModel<string[]>({ required: true });

const id = useId();
const field = useTemplateRef<HTMLInputElement>('field');
const draft = ref('');
const objection = ref<string>();
const others = computed(() => patterns.value.filter((pattern) => !COMMON.includes(pattern)));

function remove(pattern: string): void {
  patterns.value = patterns.value.filter((other) => other !== pattern);
}

/** Adds those that will do. The last pattern decides, so one that is given again moves to the end. */
function add(given: string[]): boolean {
  const added = given.filter((pattern) => !objectionToPattern(pattern));
  const all = [...new Set([...patterns.value, ...added].reverse())].reverse();
  const [unfit, ...moreUnfit] = given.filter(objectionToPattern);
  const more = moreUnfit.length > 0 ? ` and ${formatNumber(moreUnfit.length)} more` : '';
  objection.value = unfit && `“${unfit}”${more} cannot be used. ${objectionToPattern(unfit)}`;
  if (all.length > MAX_PATTERNS) objection.value = `The limit is ${MAX_PATTERNS} patterns.`;
  else if (added.length > 0) patterns.value = all;
  return !objection.value;
}

/** Takes in what is still being typed. False if that will not do, and the field then says why. */
function commit(): boolean {
  if (add(patternsIn(draft.value.trimStart()))) draft.value = '';
  return !objection.value;
}

function onEnter(event: KeyboardEvent): void {
  if (draft.value === '') return;
  event.preventDefault();
  event.stopPropagation();
  commit();
}

/** A new chip could move the button that is being pressed away from under the pointer. */
function onBlur({ relatedTarget }: FocusEvent): void {
  if (!(relatedTarget instanceof Element && relatedTarget.matches(':active'))) commit();
  else addEventListener('pointerup', commit, { once: true });
}

/** Several lines are taken for a .gitignore. */
function onPaste(event: ClipboardEvent): void {
  const text = event.clipboardData?.getData('text/plain') ?? '';
  if (!text.includes('\n')) return;
  event.preventDefault();
  add(patternsIn(text));
}

function onRemove(pattern: string): void {
  remove(pattern);
  field.value?.focus();
}

defineExpose({ commit });
</script>

<template>
  <div class="exclusions" role="group" :aria-labelledby="`${id}-label`">
    <span :id="`${id}-label`" class="title">Leave out</span>
    <div class="patterns">
      <button
        v-for="pattern in COMMON"
        :key="pattern"
        type="button"
        class="button small chip"
        :aria-pressed="patterns.includes(pattern)"
        @click="patterns.includes(pattern) ? remove(pattern) : add([pattern])"
      >
        <component :is="patterns.includes(pattern) ? Check : Plus" :size="12" aria-hidden="true" />{{ pattern }}
      </button>
      <button
        v-for="pattern in others"
        :key="pattern"
        type="button"
        class="button small chip own"
        :aria-label="`Remove the pattern ${pattern}`"
        :title="pattern"
        @click="onRemove(pattern)"
      >
        <span class="truncate">{{ pattern }}</span>
        <X :size="12" aria-hidden="true" />
      </button>
      <input
        ref="field"
        v-model="draft"
        class="field"
        aria-label="Pattern to leave out"
        placeholder="Pattern, such as *.log"
        title="One pattern as in a .gitignore, then Enter. A whole .gitignore can be pasted."
        spellcheck="false"
        :aria-invalid="objection !== undefined"
        :aria-describedby="objection && `${id}-objection`"
        @input="objection = undefined"
        @keydown.enter="onEnter"
        @paste="onPaste"
        @blur="onBlur"
      />
    </div>
    <p v-if="objection" :id="`${id}-objection`" class="error-text" role="alert">{{ objection }}</p>
  </div>
</template>

<style scoped>
.exclusions {
  display: grid;
  grid-template-columns: auto minmax(0, 1fr);
  gap: var(--space-1) var(--space-2);
}

.title {
  line-height: var(--control-height);
  white-space: nowrap;
}

.patterns {
  display: flex;
  flex-wrap: wrap;
  gap: var(--space-1);
  align-items: center;
  max-height: calc(3.5 * var(--control-height));
  overflow-y: auto;
}

.chip {
  gap: var(--space-1);
  max-width: 180px;
  padding: 0 var(--space-2);
  border-radius: 11px;
}

.chip:is(.own, [aria-pressed='true']) {
  border-color: var(--accent);
  background: var(--selection);
}

.field {
  flex: 1 1 120px;
  width: 0;
}

p {
  grid-column: 2;
  overflow-wrap: anywhere;
}
</style>
