<script setup lang="ts">
import { useId } from 'vue';
import type { Field } from '../../electron/ipc/contract/share-settings';
import { useDraft } from './draft';

const { field, isNegated } = defineProps<{
  field: Field;
  on: boolean;
  label: string;
  hint: string;
  /** The option is written when the box is cleared, as `nowatch` is. */
  isNegated?: boolean;
}>();

const draft = useDraft();
const hintId = useId();
</script>

<template>
  <div>
    <label class="check">
      <input
        type="checkbox"
        :checked="on"
        :aria-describedby="hintId"
        @change="draft.change({ [field]: ($event.target as HTMLInputElement).checked !== isNegated })"
      />
      {{ label }}
      <code class="muted" aria-hidden="true">{{ isNegated ? field.replace(/^no/, '') : field }}</code>
    </label>
    <p :id="hintId" :class="draft.errorOn(field) ? 'error-text' : 'muted'">{{ draft.errorOn(field) ?? hint }}</p>
  </div>
</template>

<style scoped>
code {
  font-size: 11px;
}

p {
  padding-left: 21px;
  font-size: var(--font-size-small);
}
</style>
