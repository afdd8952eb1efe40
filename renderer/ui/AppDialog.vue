<!-- A modal dialog. The control with `autofocus` gets the focus; Enter in a field or a submit button emits `submit`. -->
<script setup lang="ts">
import { X } from '@lucide/vue';
import { onBeforeUnmount, onMounted, useId, useTemplateRef } from 'vue';
import IconButton from './IconButton.vue';

const { width = '440px' } = defineProps<{
  title: string;
  width?: string;
  height?: string;
  /** No padding around the body. */
  flush?: boolean;
}>();
const emit = defineEmits<{ close: []; submit: [] }>();

const titleId = useId();
const dialog = useTemplateRef<HTMLDialogElement>('dialog');
onMounted(() => dialog.value?.showModal());
// Closing it, rather than only removing it, gives the focus back.
onBeforeUnmount(() => dialog.value?.close());
</script>

<template>
  <dialog
    ref="dialog"
    :aria-labelledby="titleId"
    :style="{ width, height }"
    @cancel.prevent="emit('close')"
    @close="emit('close')"
  >
    <form novalidate @submit.prevent="emit('submit')">
      <h2 :id="titleId">{{ title }}</h2>
      <div class="body" :class="{ flush }"><slot /></div>
      <div v-if="$slots.actions" class="actions"><slot name="actions" /></div>
      <IconButton class="dismiss" :icon="X" label="Close dialog" keys="Escape" @click="emit('close')" />
    </form>
  </dialog>
</template>

<style scoped>
dialog {
  max-width: calc(100vw - 2 * var(--space-4));
  max-height: calc(100vh - 2 * var(--space-4));
  padding: 0;
  overflow: hidden;
  border: 1px solid var(--border);
  border-radius: var(--radius-large);
  background: var(--surface-raised);
  box-shadow: var(--shadow);
  color: inherit;
}

dialog[open] {
  display: flex;
}

/* Before Chrome 122 a backdrop inherits no variables. */
dialog::backdrop {
  background: var(--backdrop, rgb(0 0 0 / 40%));
}

form {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-width: 0;
}

h2 {
  padding: var(--space-4) 48px var(--space-3) var(--space-4);
  font-size: var(--font-size-title);
  font-weight: 600;
  overflow-wrap: anywhere;
}

.dismiss {
  position: absolute;
  top: var(--space-3);
  right: var(--space-3);
}

.body {
  display: flex;
  flex: 1 1 auto;
  flex-direction: column;
  gap: var(--space-3);
  min-height: 0;
  padding: 0 var(--space-4) var(--space-4);
  overflow: auto;
}

.body.flush {
  gap: 0;
  padding: 0;
}

.actions {
  display: flex;
  flex-wrap: wrap;
  gap: var(--space-2);
  align-items: center;
  justify-content: flex-end;
  padding: var(--space-3) var(--space-4);
  border-top: 1px solid var(--border);
}
</style>
