<script setup lang="ts">
import { computed } from 'vue';
import { formatCount } from '../core/format';
import { compare, revert, save, saveAs } from './questions';
import type { EditorSession } from './session';

interface Banner {
  text: string;
  tone?: 'warning' | 'danger';
  actions: Record<string, (session: EditorSession) => unknown>;
}

const { session } = defineProps<{ session: EditorSession }>();

/** The one thing about the file that matters most now. */
function aboutFile(): Banner | undefined {
  const { saveProblem, elsewhere, recovered, otherNames } = session.state;
  if (saveProblem) {
    const text = `${saveProblem.summary} ${saveProblem.cause} ${saveProblem.remedy} Your text is still here.`;
    return { text, tone: 'danger', actions: { 'Try Again': save, 'Save As…': saveAs } };
  }
  if (elsewhere === 'deleted') {
    return { text: 'The file has been deleted or moved.', tone: 'warning', actions: { 'Save As…': saveAs } };
  }
  if (elsewhere === 'changed') {
    return { text: 'The file has been changed by another program.', tone: 'warning', actions: { 'Compare…': compare } };
  }
  if (recovered) return { text: 'Your unsaved changes have been recovered.', actions: { 'Discard…': revert } };
  if (otherNames === 0) return undefined;
  const text = `The file has ${formatCount(otherNames, 'other hard link')}, which will keep the old text when you save.`;
  return { text, tone: 'warning', actions: {} };
}

function aboutDraft(): Banner | undefined {
  const { draftProblem } = session.state;
  const text = `Unsaved text would not survive a crash. ${draftProblem?.summary ?? ''} ${draftProblem?.cause ?? ''}`;
  return draftProblem && { text, tone: 'warning', actions: {} };
}

const banners = computed(() => [aboutFile(), aboutDraft()].filter((banner) => banner !== undefined));

async function act(action: Banner['actions'][string]): Promise<void> {
  await action(session);
  session.buffer.view.focus();
}
</script>

<template>
  <div v-for="{ text, tone, actions } in banners" :key="text" class="banner" :class="tone" role="alert">
    <p class="selectable">{{ text }}</p>
    <button v-for="(action, label) in actions" :key="label" type="button" class="button small" @click="act(action)">
      {{ label }}
    </button>
  </div>
</template>

<style scoped>
.banner {
  flex: none;
  border-bottom: 1px solid var(--border);
}

p {
  flex: 1;
}

.button {
  color: var(--text);
}
</style>
