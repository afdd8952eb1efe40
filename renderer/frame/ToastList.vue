<script setup lang="ts">
import { CircleAlert, X } from '@lucide/vue';
import { dismissToast, toasts, type Toast } from '../core/toasts';
import IconButton from '../ui/IconButton.vue';

async function act({ id, action }: Toast & { id: number }): Promise<void> {
  dismissToast(id);
  await action?.run();
}
</script>

<template>
  <section class="toasts" aria-label="Messages" aria-live="polite">
    <div v-for="toast in toasts" :key="toast.id" class="toast" :role="toast.tone === 'error' ? 'alert' : 'status'">
      <CircleAlert v-if="toast.tone === 'error'" class="error-text mark" aria-hidden="true" />
      <div class="words selectable">
        <p :class="{ heading: toast.detail }">{{ toast.title }}</p>
        <p v-if="toast.detail" class="muted">{{ toast.detail }}</p>
      </div>
      <button v-if="toast.action" type="button" class="button" @click="act(toast)">{{ toast.action.label }}</button>
      <IconButton :icon="X" label="Dismiss" @click="dismissToast(toast.id)" />
    </div>
  </section>
</template>

<style scoped>
.toasts {
  position: absolute;
  inset: auto var(--space-4) var(--space-3);
  z-index: 10;
  display: flex;
  flex-direction: column;
  gap: var(--space-2);
  align-items: center;
  pointer-events: none;
}

.toasts.raised {
  bottom: 56px;
}

.toast {
  display: flex;
  gap: var(--space-2);
  max-width: min(100%, 560px);
  padding: 6px 6px 6px var(--space-3);
  border: 1px solid var(--border);
  border-radius: var(--radius-large);
  background: var(--surface-raised);
  box-shadow: var(--shadow);
  pointer-events: auto;
}

.mark {
  margin-top: 6px;
}

.words {
  flex: 1;
  max-height: 30vh;
  padding: 5px 0;
  overflow: hidden;
}

.heading {
  font-weight: 600;
}
</style>
