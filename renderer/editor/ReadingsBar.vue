<!-- Where the encoding is open to doubt: a few words of the file in each likely one, to choose from. -->
<script setup lang="ts">
import { X } from '@lucide/vue';
import { useId } from 'vue';
import { ENCODINGS, type Encoding } from '../../electron/ipc/contract/encodings';
import { formatName } from '../core/format';
import IconButton from '../ui/IconButton.vue';
import { revert } from './questions';
import type { EditorSession } from './session';

const { session } = defineProps<{ session: EditorSession }>();
const questionId = useId();

async function choose(encoding: Encoding): Promise<void> {
  if (encoding !== session.state.format.encoding) await revert(session, encoding);
  session.buffer.view.focus();
}

function dismiss(): void {
  session.forgetReadings();
  session.buffer.view.focus();
}
</script>

<template>
  <div class="readings" role="group" :aria-labelledby="questionId">
    <p :id="questionId" class="muted">Which reads right?</p>
    <div class="choices">
      <button
        v-for="{ encoding, sample } in session.state.readings"
        :key="encoding"
        type="button"
        class="button reading"
        :title="`Reopen as ${ENCODINGS[encoding].join(', ')}`"
        :aria-pressed="encoding === session.state.format.encoding"
        @click="choose(encoding)"
      >
        <bdi class="truncate">{{ formatName(sample) }}</bdi>
        <span class="muted encoding">{{ ENCODINGS[encoding][0] }}</span>
      </button>
    </div>
    <IconButton :icon="X" label="Hide These Readings" @click="dismiss" />
  </div>
</template>

<style scoped>
.readings {
  display: flex;
  flex: none;
  gap: var(--space-2);
  align-items: center;
  padding: var(--space-1) 6px var(--space-1) var(--space-3);
  border-bottom: 1px solid var(--border);
  background: var(--surface-chrome);
}

p {
  width: min-content;
  min-width: 6.5em;
  font-size: var(--font-size-small);
}

.choices {
  display: flex;
  flex: 1;
  flex-wrap: wrap;
  gap: var(--space-1);
  min-width: 0;
}

.reading {
  flex-direction: column;
  gap: 0;
  align-items: stretch;
  max-width: 16em;
  height: auto;
  padding: 2px var(--space-2);
  font-weight: normal;
  text-align: left;
}

.reading[aria-pressed='true'] {
  border-color: var(--accent);
  background: var(--selection);
}

.encoding {
  font-size: var(--font-size-small);
}
</style>
