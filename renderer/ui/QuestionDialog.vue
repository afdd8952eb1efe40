<script setup lang="ts">
import type { Question } from '../core/dialogs';
import AppDialog from './AppDialog.vue';

defineProps<Question<string>>();
const emit = defineEmits<{ close: [choice?: string] }>();
</script>

<template>
  <AppDialog :title role="alertdialog" @close="emit('close')">
    <p class="selectable">{{ message }}</p>
    <template #actions>
      <button type="button" class="button" @click="emit('close')">Cancel</button>
      <button
        v-for="{ value, label, look } in choices"
        :key="value"
        type="button"
        class="button"
        :class="look"
        :autofocus="look === 'primary'"
        @click="emit('close', value)"
      >
        {{ label }}
      </button>
    </template>
  </AppDialog>
</template>
