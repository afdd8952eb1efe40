<!-- The options as text, with whatever must be seen before they are applied. -->
<script setup lang="ts">
import { CircleAlert, TriangleAlert } from '@lucide/vue';
import { computed, useId } from 'vue';
import { formatName } from '../core/format';
import { useDraft } from './draft';

defineProps<{ overrides: string; warning: string | undefined }>();

const draft = useDraft();
const id = useId();
const text = computed({ get: () => draft.text, set: (typed: string) => draft.setText(typed) });
const error = computed(() => draft.form.errors[0]?.message);
</script>

<template>
  <footer>
    <div :id="`${id}-remarks`" class="remarks" role="status">
      <p v-if="error" class="banner danger"><CircleAlert aria-hidden="true" />{{ formatName(error) }}</p>
      <p v-else-if="warning" class="banner warning"><TriangleAlert aria-hidden="true" />{{ formatName(warning) }}</p>
      <p v-if="draft.form.withoutEffect.length > 0" class="note muted truncate">
        Kept, but with no effect here: {{ draft.form.withoutEffect.join(', ') }}
      </p>
      <p v-if="overrides" class="note muted truncate">For this run, -o puts these on top: {{ overrides }}</p>
    </div>
    <div class="row">
      <label :for="id">Options</label>
      <input
        :id
        v-model="text"
        class="field"
        placeholder="defaults"
        spellcheck="false"
        :aria-invalid="error !== undefined"
        :aria-describedby="`${id}-remarks`"
      />
      <slot />
    </div>
  </footer>
</template>

<style scoped>
footer {
  flex: none;
  border-top: 1px solid var(--border);
  background: var(--surface-chrome);
}

.banner {
  padding-inline: var(--space-4);
}

.note {
  padding: var(--space-2) var(--space-4) 0;
  font-size: var(--font-size-small);
  white-space: nowrap;
}

.row {
  display: flex;
  gap: var(--space-2);
  align-items: center;
  padding: var(--space-2) var(--space-4);
}

input {
  flex: 1;
  font-family: var(--font-mono);
  font-size: var(--font-size-small);
}
</style>
