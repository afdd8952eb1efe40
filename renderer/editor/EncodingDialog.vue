<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import {
  ENCODING_NAMES,
  ENCODINGS,
  isUnicode,
  plainFormat,
  type TextFormat,
} from '../../electron/ipc/contract/encodings';
import AppDialog from '../ui/AppDialog.vue';

const { current } = defineProps<{ current: TextFormat; guessed: boolean }>();
const emit = defineEmits<{ close: [answer?: { action: 'reopen' | 'convert'; format: TextFormat }] }>();

const uses = [...new Set(Object.values(ENCODINGS).map(([, use]) => use))];
const encodingsFor = (use: string) => ENCODING_NAMES.filter((name) => ENCODINGS[name][1] === use);

const encoding = ref(current.encoding);
const byteOrderMark = ref(current.byteOrderMark);
// Few programs can read UTF-16 or UTF-32 without a mark.
watch(encoding, (chosen) => (byteOrderMark.value = isUnicode(chosen) && chosen !== 'utf-8'));

const format = computed(() => ({
  ...(encoding.value === current.encoding ? current : plainFormat(encoding.value)),
  byteOrderMark: byteOrderMark.value,
}));
</script>

<template>
  <AppDialog title="Encoding" @close="emit('close')" @submit="emit('close', { action: 'reopen', format })">
    <p>
      <template v-if="guessed">The file does not say which encoding it is in, so this is a guess.</template>
      If the text looks wrong, <b>reopen</b> it in another. To change the file itself, <b>convert</b> it.
    </p>
    <select v-model="encoding" class="field" aria-label="Encoding" autofocus>
      <optgroup v-for="use in uses" :key="use" :label="use">
        <option v-for="name in encodingsFor(use)" :key="name" :value="name">{{ ENCODINGS[name][0] }}</option>
      </optgroup>
    </select>
    <label class="check">
      <input v-model="byteOrderMark" type="checkbox" :disabled="!isUnicode(encoding)" />
      Write a byte-order mark (BOM) when converting
    </label>
    <template #actions>
      <button type="button" class="button" @click="emit('close')">Cancel</button>
      <button type="button" class="button" @click="emit('close', { action: 'convert', format })">
        Convert and Save
      </button>
      <button type="submit" class="button primary">Reopen</button>
    </template>
  </AppDialog>
</template>
