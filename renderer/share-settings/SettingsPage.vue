<script setup lang="ts">
import { computed, onMounted, provide, useTemplateRef, watch } from 'vue';
import type { FormChoices, FoundMount, ShareState } from '../../electron/ipc/contract/share-settings';
import { ask, openDialog } from '../core/dialogs';
import { formatName } from '../core/format';
import type { Explanation } from '../core/ipc';
import { showToast } from '../core/toasts';
import MountSwitch from '../mounting/MountSwitch.vue';
import { vCut } from '../ui/cut';
import AdvancedOptions from './AdvancedOptions.vue';
import { settingsApi } from './api';
import DevelopmentOptions from './DevelopmentOptions.vue';
import { DRAFT, type Draft } from './draft';
import ExportDialog from './ExportDialog.vue';
import ImportDialog from './ImportDialog.vue';
import OptionString from './OptionString.vue';
import PresetCard from './PresetCard.vue';
import PreviewTable from './PreviewTable.vue';
import SettingsSection from './SettingsSection.vue';
import ShareFacts from './ShareFacts.vue';

const { share, state, draft, active, reload } = defineProps<{
  share: string;
  choices: FormChoices;
  state: ShareState;
  draft: Draft;
  active: boolean;
  modified: boolean;
  sampleFailure: Explanation | undefined;
  reload: () => Promise<void>;
}>();

provide(DRAFT, draft);
const warning = computed(() => draft.preview.lockOut ?? draft.form.warnings[0]?.message);

const heading = useTemplateRef<HTMLElement>('heading');
onMounted(() =>
  watch(
    () => active,
    (shown) => shown && heading.value?.focus(),
    { immediate: true, flush: 'post' },
  ),
);

async function apply(): Promise<void> {
  await draft.settled();
  if (draft.form.errors.length > 0 || draft.text === state.settings.options) return;
  if (warning.value) {
    const message = `${formatName(warning.value)} You can always come back to these settings and undo it.`;
    const choices = [{ value: 'apply', label: 'Apply Anyway', look: 'danger' } as const];
    if (!(await ask({ title: 'Apply options that take access away?', message, choices }))) return;
  }
  await settingsApi.call('apply', { share, options: draft.text });
  await reload();
  showToast({ title: `The options of ${formatName(share)} are ${state.optionsInEffect ? 'in effect' : 'saved'}.` });
}

async function importOptions(): Promise<void> {
  const found = await openDialog<FoundMount>(ImportDialog, { share });
  if (!found) return;
  draft.setText(found.options);
  // It is only a suggestion for Export, so it need not wait for Apply, which the same options would not offer.
  if (found.mountPoint) await settingsApi.call('keepKernelMountPoint', { share, mountPoint: found.mountPoint });
}

async function exportOptions(): Promise<void> {
  await draft.settled();
  const suggestedPoint = await settingsApi.call('kernelMountPoint', { share });
  await openDialog(ExportDialog, { share, options: draft.text, suggestedPoint });
}
</script>

<template>
  <form class="page" novalidate @submit.prevent="apply">
    <header>
      <h1 ref="heading" v-cut tabindex="-1">{{ formatName(share) }}</h1>
      <span class="spacer" />
      <button type="button" class="button" @click="importOptions">Import…</button>
      <button type="button" class="button" @click="exportOptions">Export…</button>
    </header>
    <div class="scroller">
      <div class="columns">
        <div class="column">
          <SettingsSection class="early" title="Mount"><MountSwitch :share /></SettingsSection>
          <SettingsSection class="early" title="Who may use it">
            <div class="presets"><PresetCard v-for="preset in choices.presets" :key="preset.name" :preset /></div>
          </SettingsSection>
          <DevelopmentOptions :preset="choices.development" />
          <AdvancedOptions :choices />
        </div>
        <div class="column side">
          <SettingsSection class="early" title="Preview">
            <p v-if="sampleFailure" class="muted">{{ sampleFailure.summary }} {{ sampleFailure.cause }}</p>
            <PreviewTable v-else :share :preview="draft.preview" :has-metadata="draft.form.options.metadata" />
          </SettingsSection>
          <ShareFacts :share :state :active />
        </div>
      </div>
    </div>
    <OptionString :overrides="choices.overrides" :warning>
      <button type="button" class="button" :aria-disabled="!modified" @click="draft.setText(state.settings.options)">
        Revert
      </button>
      <button type="submit" class="button primary" :aria-disabled="!modified || draft.form.errors.length > 0">
        Apply
      </button>
    </OptionString>
  </form>
</template>

<style scoped>
.page {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-height: 0;
  container-type: inline-size;
}

header {
  display: flex;
  flex: none;
  gap: var(--space-2);
  align-items: center;
  padding: var(--space-2) var(--space-4);
  border-bottom: 1px solid var(--border);
}

h1 {
  outline: none;
  font-size: var(--font-size-title);
  font-weight: 600;
}

/* Not `disabled`: that would drop the focus, and swallow an Enter that comes straight after the first edit. */
[aria-disabled='true'] {
  opacity: 0.4;
}

.spacer {
  flex: 1;
}

.scroller {
  position: relative;
  flex: 1;
  overflow: auto;
}

.columns,
.column {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: var(--space-5);
  align-content: start;
}

.columns {
  padding: var(--space-4);
}

.presets {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(170px, 1fr));
  gap: var(--space-2);
}

/* In one column the preview comes straight after the presets. */
@container (width < 860px) {
  .column {
    display: contents;
  }

  .early {
    order: -1;
  }
}

@container (width >= 860px) {
  .columns {
    grid-template-columns: minmax(0, 600px) minmax(380px, 480px);
    gap: 40px;
  }

  .side {
    position: sticky;
    top: var(--space-4);
    align-self: start;
  }
}
</style>
