<script setup lang="ts">
import { onMounted, ref, useTemplateRef } from 'vue';
import { nameOf } from '../../../electron/ipc/contract/location';
import type { Item } from '../../core/target';
import { showError, showToast } from '../../core/toasts';
import { browsing } from '../api';
import { stemLength, whyNotAName } from '../listing/names';
import type { Pane } from '../pane/pane';

const props = defineProps<{ pane: Pane; item: Item }>();
const { pane, item } = props;

const oldName = nameOf(item.location);
const name = ref(oldName);
const refused = ref(false);
const field = useTemplateRef<HTMLInputElement>('field');
let edited = false;
let working = false;

onMounted(() => {
  field.value?.focus({ preventScroll: true });
  field.value?.setSelectionRange(0, item.isFolder ? oldName.length : stemLength(oldName));
});

function end(): void {
  if (document.activeElement === field.value) field.value?.closest<HTMLElement>('[role=grid]')?.focus();
  if (pane.renaming === oldName) pane.renaming = undefined;
}

function cancel(): void {
  edited = false;
  end();
}

/** Gives whether the name was taken. */
async function rename(): Promise<boolean> {
  const { listing } = pane;
  const problem = whyNotAName(name.value);
  if (problem) {
    showToast({ title: problem });
    return false;
  }
  const wasSelected = pane.selection.cursor === oldName;
  const renamed = await browsing.call('rename', { source: item.location, name: name.value }).catch(showError);
  if (!renamed) return false;
  if (pane.listing === listing && wasSelected && pane.selection.rows.every((row) => row.name === oldName)) {
    pane.select([nameOf(renamed)]);
  }
  return true;
}

/** A name that is refused stays in the field, to be mended, unless the user has left it. */
async function commit(): Promise<void> {
  if (working) return;
  working = true;
  refused.value = edited && name.value !== oldName && !(await rename());
  if (!refused.value || document.activeElement !== field.value) cancel();
  working = false;
}

async function onBlur(): Promise<void> {
  // Going to another window, to copy a name from it perhaps, is not leaving the field.
  if (document.activeElement === field.value) return;
  if (refused.value) cancel();
  else await commit();
}

function onInput(): void {
  edited = true;
  refused.value = false;
}
</script>

<template>
  <input
    ref="field"
    v-model="name"
    class="field rename"
    aria-label="New name"
    :aria-invalid="refused"
    @input="onInput"
    @keydown.enter.prevent="commit"
    @keydown.esc.prevent="cancel"
    @blur="onBlur"
  />
</template>
