<!-- Text is always shown as text: a page or a script is highlighted, never run. -->
<script setup lang="ts">
import { EditorView } from '@codemirror/view';
import { File, FileQuestionMark } from '@lucide/vue';
import type { Extension } from '@codemirror/state';
import { shallowRef, useTemplateRef, watchPostEffect } from 'vue';
import { nameOf, type Location } from '../../electron/ipc/contract/location';
import { formatSize } from '../core/format';
import { explanationOf, type Explanation } from '../core/ipc';
import { documents } from '../editor/api';
import { forReading, languageFor } from '../editor/extensions';
import ErrorState from '../ui/ErrorState.vue';
import StateView from '../ui/StateView.vue';
import { takeFocus } from './take-focus';

const { location } = defineProps<{ location: Location }>();
const emit = defineEmits<{ note: [text: string] }>();

const loaded = shallowRef<{ text: string | undefined; language: Extension }>();
const failure = shallowRef<Explanation>();
const holder = useTemplateRef('holder');

async function load(): Promise<void> {
  const [{ text, shownBytes, sizeBytes }, language] = await Promise.all([
    documents.call('preview', location),
    languageFor(nameOf(location)),
  ]);
  loaded.value = { text, language };
  if (text && shownBytes < sizeBytes) emit('note', `The first ${formatSize(shownBytes)} are shown`);
}
load().catch((error: unknown) => (failure.value = explanationOf(error)));

watchPostEffect((onCleanup) => {
  if (!holder.value || !loaded.value) return;
  const { text: doc, language } = loaded.value;
  const view = new EditorView({ parent: holder.value, doc, extensions: [forReading('Preview'), language] });
  takeFocus(view.contentDOM);
  onCleanup(() => view.destroy());
});
</script>

<template>
  <ErrorState v-if="failure" :error="failure" />
  <StateView v-else-if="!loaded" loading title="Loading…" />
  <StateView v-else-if="loaded.text === undefined" :icon="FileQuestionMark" title="No preview">
    <p>This is not text, nor a picture, sound or film that Gangway knows.</p>
  </StateView>
  <StateView v-else-if="loaded.text === ''" :icon="File" title="The file is empty" />
  <div v-else ref="holder" class="holder" />
</template>

<style scoped>
.holder {
  flex: 1;
  min-width: 0;
}
</style>
