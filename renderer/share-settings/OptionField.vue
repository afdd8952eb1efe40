<!-- One option that takes a value: a text field, or a list if `choices` are given. Empty means the default. -->
<script setup lang="ts">
import { computed, useId } from 'vue';
import type { Field } from '../../electron/ipc/contract/share-settings';
import { useDraft } from './draft';

const { field, hint, placeholder, choices, suggestions } = defineProps<{
  field: Field;
  label: string;
  hint?: string;
  placeholder?: string;
  /** Labels by value. */
  choices?: Record<string, string>;
  suggestions?: string[];
}>();

const draft = useDraft();
const id = useId();
const error = computed(() => draft.errorOn(field));
const warning = computed(() => draft.warningOn(field));
const remark = computed(() => error.value ?? warning.value ?? hint);
const value = computed({
  get: () => draft.values[field],
  set: (text: string) => draft.change({ [field]: text }),
});
const control = computed(() => ({
  id,
  class: 'field',
  'aria-invalid': error.value !== undefined,
  'aria-describedby': remark.value && `${id}-remark`,
}));
</script>

<template>
  <div class="option">
    <div class="heading">
      <label :for="id">{{ label }}</label>
      <code class="muted">{{ field }}</code>
    </div>
    <select v-if="choices" v-model="value" v-bind="control">
      <option v-for="(text, choice) in choices" :key="choice" :value="choice">{{ text }}</option>
      <!-- Another spelling, or a mistake, that was typed into the option string. -->
      <option v-if="!Object.hasOwn(choices, value)" :value>{{ value }}</option>
    </select>
    <input
      v-else
      v-model="value"
      v-bind="control"
      :placeholder
      :list="suggestions && `${id}-list`"
      spellcheck="false"
    />
    <datalist v-if="suggestions" :id="`${id}-list`">
      <option v-for="suggestion in suggestions" :key="suggestion" :value="suggestion" />
    </datalist>
    <slot />
    <p v-if="remark" :id="`${id}-remark`" class="remark" :class="error ? 'error-text' : warning ? 'warning' : 'muted'">
      {{ remark }}
    </p>
  </div>
</template>

<style scoped>
.option {
  display: flex;
  flex-direction: column;
  gap: var(--space-1);
  min-width: 0;
}

.heading {
  display: flex;
  gap: var(--space-2);
  align-items: baseline;
}

code {
  font-size: 11px;
}

.field {
  width: 100%;
  height: var(--control-height);
}

.remark {
  font-size: var(--font-size-small);
  overflow-wrap: anywhere;
}

.warning {
  color: var(--warning);
}
</style>
