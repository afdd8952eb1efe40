<script setup lang="ts">
import { ExternalLink, Search, WrapText } from '@lucide/vue';
import { computed } from 'vue';
import { ENCODINGS } from '../../electron/ipc/contract/encodings';
import { formatLocation } from '../../electron/ipc/contract/location';
import { allCommands, labelOf, runCommand } from '../core/commands';
import { formatName } from '../core/format';
import { openMenu } from '../core/menus';
import { NO_TARGET } from '../core/target';
import { openWith } from '../open-with/actions';
import { vCut } from '../ui/cut';
import IconButton from '../ui/IconButton.vue';
import { LINE_ENDS } from './line-ends';
import type { EditorSession } from './session';

const { session } = defineProps<{ session: EditorSession }>();

const path = computed(() => formatName(formatLocation(session.state.location)));

const encoding = computed(() => {
  const { format, guessed } = session.state;
  return `${ENCODINGS[format.encoding][0]}${format.byteOrderMark ? ' with BOM' : ''}${guessed ? ' (guessed)' : ''}`;
});

const lineEnds = computed(() => {
  const { usual, mixed } = session.buffer.shown.lineEnds;
  return mixed ? `Mixed, mostly ${LINE_ENDS[usual]}` : LINE_ENDS[usual];
});

function chooseLineEnds({ currentTarget }: Event): void {
  const choices = allCommands().filter(({ id }) => id.startsWith('editor.lineEnds.'));
  openMenu(
    currentTarget as Element,
    choices.map((choice) => ({
      label: labelOf(choice, NO_TARGET),
      checked: choice.checked?.(NO_TARGET),
      run: () => runCommand(choice.id),
    })),
  );
}
</script>

<template>
  <!-- A click leaves the caret in the text. -->
  <div class="bar" @mousedown.prevent>
    <span v-cut class="muted" :title="path">{{ path }}</span>
    <span v-if="!session.state.writable" class="badge warning">Read-only</span>
    <span class="gap" />
    <button
      type="button"
      class="button quiet"
      title="Encoding"
      :aria-label="`Encoding: ${encoding}`"
      @click="runCommand('editor.encoding')"
    >
      {{ encoding }}
    </button>
    <button
      type="button"
      class="button quiet"
      title="Line Ends"
      :aria-label="`Line ends: ${lineEnds}`"
      aria-haspopup="menu"
      @click="chooseLineEnds"
    >
      {{ lineEnds }}
    </button>
    <IconButton
      :icon="WrapText"
      label="Wrap Long Lines"
      keys="Alt+Z"
      :aria-pressed="session.buffer.shown.wrapped"
      @click="runCommand('editor.wrap')"
    />
    <IconButton :icon="Search" label="Find and Replace" keys="Ctrl+F" @click="runCommand('editor.find')" />
    <IconButton :icon="ExternalLink" label="Open With…" @click="openWith(session.state.location)" />
    <button
      type="button"
      class="button save"
      :class="{ primary: session.modified }"
      title="Save (Ctrl+S)"
      :disabled="!session.modified || session.state.saving"
      @click="runCommand('editor.save')"
    >
      Save
    </button>
  </div>
</template>

<style scoped>
.bar {
  display: flex;
  flex: none;
  gap: 2px;
  align-items: center;
  padding: var(--space-1) 6px var(--space-1) var(--space-3);
  border-bottom: 1px solid var(--border);
}

.gap {
  flex: 1;
}

.badge,
.save {
  margin-left: var(--space-1);
}
</style>
