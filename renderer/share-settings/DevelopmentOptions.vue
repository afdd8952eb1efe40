<!-- What a share lacks and build tools need. -->
<script setup lang="ts">
import type { Preset } from '../../electron/ipc/contract/share-settings';
import { useDraft } from './draft';
import OptionFlag from './OptionFlag.vue';
import PresetCard from './PresetCard.vue';
import SettingsSection from './SettingsSection.vue';

defineProps<{ preset: Preset }>();

const draft = useDraft();
</script>

<template>
  <SettingsSection title="For development tools">
    <PresetCard :preset />
    <OptionFlag
      field="nowatch"
      is-negated
      :on="draft.form.options.watch"
      label="Report the host's changes to programs"
      hint="Hot reload and file watchers then work in the mounted folder."
    />
    <OptionFlag
      field="mfsymlinks"
      :on="draft.form.options.mfSymlinks"
      label="Make links where the host forbids them"
      hint="The host sees each as a small file. Linux's and macOS's network drives read the same format."
    />
    <OptionFlag
      field="metadata"
      :on="draft.form.options.metadata"
      label="Keep modes, owners and sockets in the guest"
      hint="chmod and chown then hold, and servers can listen in the share."
    />
  </SettingsSection>
</template>
