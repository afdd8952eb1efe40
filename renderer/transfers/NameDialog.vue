<!-- A name that the target would refuse or alter. -->
<script setup lang="ts">
import { computed, ref, useId } from 'vue';
import { formatLocation, nameOf, parentOf } from '../../electron/ipc/contract/location';
import type { Question } from '../../electron/ipc/contract/transfers';
import { whyNotAName } from '../browser/listing/names';
import { formatCount, formatName } from '../core/format';
import { useLatest } from '../core/latest';
import AppDialog from '../ui/AppDialog.vue';
import { transfersApi } from './api';
import type { Reply } from './reactions';
import { quoted } from './words';

const { jobId, question } = defineProps<{ jobId: string; question: Extract<Question, { kind: 'name' }> }>();
const emit = defineEmits<{ close: [reply?: Reply] }>();

const name = ref(nameOf(question.target));
const applyToAll = ref(false);
const isEdited = ref(false);
const hintId = useId();

const vet = async (typed: string) =>
  whyNotAName(typed) ?? (await transfersApi.call('vetName', { id: jobId, questionId: question.id, name: typed }));

const verdict = useLatest(() => vet(name.value));
const objection = computed(() =>
  isEdited.value ? (verdict.value?.value ?? verdict.value?.failure?.cause) : undefined,
);
const canRename = computed(() => isEdited.value && !objection.value && !applyToAll.value);

/** Enter may come before the verdict on the last key. */
async function rename(): Promise<void> {
  const typed = name.value;
  if (!(await vet(typed))) emit('close', { choice: 'use-name', name: typed, applyToAll: false });
}
</script>

<template>
  <AppDialog
    :title="`${quoted(question.target)} needs another name`"
    width="600px"
    role="alertdialog"
    @close="emit('close')"
    @submit="rename"
  >
    <div class="selectable">
      <p>{{ formatName(question.cause) }} Replacing the characters gives “{{ formatName(question.proposal) }}”.</p>
      <p class="muted">It goes to “{{ formatName(formatLocation(parentOf(question.target))) }}”.</p>
    </div>
    <div class="labelled">
      <label class="labelled">
        Or type a new name
        <input
          v-model="name"
          class="field"
          :disabled="applyToAll"
          :aria-invalid="!!objection"
          :aria-describedby="hintId"
          @input="isEdited = true"
        />
      </label>
      <p :id="hintId" class="hint error-text" aria-live="polite">{{ formatName(objection ?? '') }}</p>
    </div>
    <label v-if="question.othersCount > 0" class="check">
      <input v-model="applyToAll" type="checkbox" />
      Apply to all {{ formatCount(question.othersCount + 1, 'such name') }}
    </label>
    <template #actions>
      <button type="button" class="button aside" @click="emit('close')">Cancel</button>
      <button type="button" class="button" @click="emit('close', { choice: 'skip', applyToAll })">Skip</button>
      <button
        type="button"
        class="button"
        :class="{ primary: !canRename }"
        autofocus
        @click="emit('close', { choice: 'replace-characters', applyToAll })"
      >
        Replace Characters
      </button>
      <button type="submit" class="button" :class="{ primary: canRename }" :disabled="!canRename">Rename</button>
    </template>
  </AppDialog>
</template>

<style scoped>
/* The buttons stay where they are as the hint comes and goes. */
.hint {
  min-height: 1lh;
}

.check {
  align-self: start;
}

.aside {
  margin-right: auto;
}
</style>
