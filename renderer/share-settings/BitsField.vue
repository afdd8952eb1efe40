<!-- A mode or a mask, as an octal number and as nine checkboxes. -->
<script setup lang="ts">
import { computed } from 'vue';
import { useDraft } from './draft';
import OptionField from './OptionField.vue';

const { field } = defineProps<{ field: 'dmode' | 'fmode' | 'dmask' | 'fmask'; label: string }>();

const CLASSES = ['Owner', 'Group', 'Others'];
const draft = useDraft();
const rights = computed(() => ['Read', 'Write', field.startsWith('d') ? 'Enter' : 'Run']);
const bits = computed(() => draft.form.options[field]);
const bitAt = (row: number, column: number): number => 0o400 >> (3 * row + column);

/** A mode that was the host's starts from the usual one, so that the first click does not shut everyone out. */
function toggle(bit: number, on: boolean): void {
  const typed = /^[0-7]+$/.test(draft.values[field]) ? parseInt(draft.values[field], 8) : undefined;
  const before = typed ?? bits.value ?? (field === 'dmode' ? 0o755 : 0o644);
  draft.change({ [field]: (on ? before | bit : before & ~bit).toString(8).padStart(3, '0') });
}
</script>

<template>
  <OptionField :field :label :placeholder="field.endsWith('mode') ? 'As on the host' : 'None'">
    <div class="bits" role="group" :aria-label="`${label} bits`">
      <span />
      <span v-for="right in rights" :key="right" class="muted" aria-hidden="true">{{ right }}</span>
      <template v-for="(who, row) in CLASSES" :key="who">
        <span class="who muted" aria-hidden="true">{{ who }}</span>
        <input
          v-for="(right, column) in rights"
          :key="right"
          type="checkbox"
          :aria-label="`${who}: ${right}`"
          :checked="((bits ?? 0) & bitAt(row, column)) !== 0"
          :indeterminate="bits === undefined"
          @change="toggle(bitAt(row, column), ($event.target as HTMLInputElement).checked)"
        />
      </template>
    </div>
  </OptionField>
</template>

<style scoped>
.bits {
  display: grid;
  grid-auto-rows: 24px;
  grid-template-columns: 52px repeat(3, minmax(0, 44px));
  place-items: center;
  font-size: var(--font-size-small);
}

.who {
  justify-self: start;
}

input {
  margin: 0;
}
</style>
