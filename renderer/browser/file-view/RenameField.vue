<script setup lang="ts">
import { onMounted, ref, useTemplateRef } from 'vue';
import { nameOf, parentOf } from '../../../electron/ipc/contract/location';
import { formatName } from '../../core/format';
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

let dismissOffer: (() => void) | undefined;

/** Gives whether the name was taken. */
async function rename(newName: string): Promise<boolean> {
  const { listing } = pane;
  dismissOffer?.();
  const problem = whyNotAName(newName);
  if (problem) {
    showToast({ title: problem });
    return false;
  }
  const wasSelected = pane.selection.cursor === oldName;
  // If the folder cannot be asked, the rename will say why.
  const objection = await browsing
    .call('vetName', { folder: parentOf(item.location), name: newName })
    .catch(() => undefined);
  if (objection) {
    const { cause, proposal } = objection;
    const action = { label: 'Use That Name', run: () => rename(proposal) };
    const [title, detail] = [`Could not rename “${formatName(oldName)}”.`, `${cause} “${proposal}” would do.`];
    dismissOffer = showToast({ tone: 'error', title, detail: formatName(detail), action });
    return false;
  }
  const renamed = await browsing.call('rename', { source: item.location, name: newName }).catch(showError);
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
  refused.value = edited && name.value !== oldName && !(await rename(name.value));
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
