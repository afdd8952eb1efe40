<!-- Two texts, level with each other and with what differs marked. Long stretches that are alike are folded away. -->
<script setup lang="ts">
import { MergeView } from '@codemirror/merge';
import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { useTemplateRef, watchPostEffect } from 'vue';
import { forReading } from './extensions';

const DIFF_TIMEOUT_MS = 500;

export interface ShownText {
  label: string;
  text: string;
}

const { left, right, language = [] } = defineProps<{ left: ShownText; right: ShownText; language?: Extension }>();
const emit = defineEmits<{ compared: [changeCount: number] }>();

const colours = (surface: string, ink: string) =>
  EditorView.theme({
    '&.cm-editor .cm-changedLine': { backgroundColor: `var(${surface})` },
    '&.cm-editor .cm-changedText': {
      background: `linear-gradient(var(${ink}), var(${ink})) bottom/100% 2px no-repeat`,
    },
    '&.cm-editor .cm-gutters': { border: 'none', background: 'none' },
    '&.cm-editor .cm-changedLineGutter': { background: `var(${ink})` },
    '&.cm-editor .cm-collapsedLines': { background: 'var(--surface-chrome)', color: 'var(--text-muted)' },
    // Few fonts have the signs that CodeMirror puts there.
    '&.cm-editor .cm-collapsedLines::before, &.cm-editor .cm-collapsedLines::after': { content: 'none' },
  });

const holder = useTemplateRef('holder');
let view: MergeView | undefined;

watchPostEffect((onCleanup) => {
  if (!holder.value) return;
  const made = new MergeView({
    parent: holder.value,
    a: { doc: left.text, extensions: [forReading(left.label), language, colours('--warning-surface', '--warning')] },
    b: { doc: right.text, extensions: [forReading(right.label), language, colours('--selection', '--accent')] },
    collapseUnchanged: { margin: 3 },
    diffConfig: { scanLimit: 5000, timeout: DIFF_TIMEOUT_MS },
  });
  view = made;
  emit('compared', made.chunks.length);
  onCleanup(() => made.destroy());
});

defineExpose({
  /** Scrolls to one of the changes, which are counted from 0. */
  showChange(index: number): void {
    const chunk = view?.chunks[index];
    if (!view || !chunk) return;
    const start = Math.min(chunk.fromB, view.b.state.doc.length);
    view.b.dispatch({ effects: EditorView.scrollIntoView(start, { y: 'center' }) });
  },
});
</script>

<template>
  <div ref="holder" class="holder" />
</template>

<style scoped>
.holder {
  flex: 1;
  min-height: 0;
  background: var(--surface);
  isolation: isolate;
}

.holder :deep(.cm-mergeView) {
  height: 100%;
}

.holder :deep(.cm-mergeViewEditors) {
  min-height: 100%;
}

.holder :deep(.cm-mergeViewEditor + .cm-mergeViewEditor) {
  border-left: 1px solid var(--border);
}
</style>
