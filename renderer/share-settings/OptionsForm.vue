<script setup lang="ts">
import { computed } from 'vue';
import type { Field, FieldChanges, FormChoices } from '../../electron/ipc/contract/share-settings';
import BitsField from './BitsField.vue';
import { useDraft } from './draft';
import OptionField from './OptionField.vue';
import OptionFlag from './OptionFlag.vue';
import SettingsSection from './SettingsSection.vue';

const { choices } = defineProps<{ choices: FormChoices }>();

const CACHE_LABELS = {
  '': 'Reads and writes (the default)',
  readwrite: 'Reads and writes',
  read: 'Reads only',
  strict: 'Nothing (strict)',
  none: 'Nothing (none)',
};
const NO_CACHE = 'Every read and write goes to the host. This is the slowest.';
const CACHE_HINTS = {
  readwrite: 'The host gets what is written when the file is closed, or within a second.',
  read: 'The host gets every write at once.',
  strict: NO_CACHE,
  none: NO_CACHE,
};

const draft = useDraft();
const options = computed(() => draft.form.options);
const ttlMs = computed(() => (!draft.errorOn('ttl') && draft.values.ttl) || String(choices.defaults.inodeTtlMs));
const names = (accounts: FormChoices['users']) => accounts.map(({ name }) => name);
const nameOf = (accounts: FormChoices['users'], id: number) => accounts.find((one) => one.id === id)?.name ?? id;
const isInEffect = ({ ro, ...values }: FieldChanges) =>
  ro === options.value.readOnly &&
  Object.entries(values).every(([field, value]) => draft.values[field as Field] === value);
const charsets = computed(() => ({
  '': 'UTF-8 (the default)',
  ...Object.fromEntries(choices.charsets.map((name) => [name, name])),
}));
</script>

<template>
  <SettingsSection title="Access">
    <div class="presets" role="group" aria-label="Presets">
      <span aria-hidden="true">Presets</span>
      <button
        v-for="{ name, description, changes } in choices.presets"
        :key="name"
        type="button"
        class="button"
        :title="description"
        :aria-pressed="isInEffect(changes)"
        @click="draft.change(changes)"
      >
        {{ name }}
      </button>
    </div>
    <div class="pairs">
      <OptionField
        field="uid"
        label="Owner"
        :placeholder="`You (${nameOf(choices.users, choices.defaults.uid)})`"
        :suggestions="names(choices.users)"
      />
      <OptionField
        field="gid"
        label="Group"
        :placeholder="`Yours (${nameOf(choices.groups, choices.defaults.gid)})`"
        :suggestions="names(choices.groups)"
      />
      <BitsField field="dmode" label="Folder mode" />
      <BitsField field="fmode" label="File mode" />
      <BitsField field="dmask" label="Taken from folders" />
      <BitsField field="fmask" label="Taken from files" />
    </div>
    <OptionFlag field="ro" :on="options.readOnly" label="Read-only" hint="Nothing can be changed through Gangway." />
    <OptionFlag
      field="noexec"
      :on="!options.exec"
      label="Forbid running programs"
      hint="Applies when the share is mounted for other programs."
    />
  </SettingsSection>

  <SettingsSection title="Caching">
    <div class="pairs">
      <OptionField field="cache" label="Keep in memory" :choices="CACHE_LABELS" :hint="CACHE_HINTS[options.cache]" />
      <OptionField
        field="ttl"
        label="Trust for (ms)"
        :placeholder="String(choices.defaults.inodeTtlMs)"
        hint="A change on the host may go unseen for this long. 0 always asks."
      />
      <OptionField field="dcachettl" label="Names for (ms)" :placeholder="ttlMs" />
      <OptionField field="inodettl" label="Sizes and times for (ms)" :placeholder="ttlMs" />
    </div>
    <OptionFlag
      field="sync"
      :on="options.sync"
      label="Write at once"
      hint="Every write waits until the host has it, whatever is kept in memory."
    />
  </SettingsSection>

  <SettingsSection title="Names and links">
    <div class="pairs">
      <OptionField
        field="nls"
        label="Character set"
        :choices="charsets"
        hint="Names that it cannot spell are left out."
      />
    </div>
    <OptionFlag
      field="follow_symlinks"
      :on="options.followSymlinks"
      label="Let the host follow links"
      hint="A link then looks like what it points to, even outside the share."
    />
  </SettingsSection>

  <SettingsSection title="Tuning">
    <div class="pairs">
      <OptionField
        field="maxiopages"
        label="Largest call"
        :placeholder="String(choices.defaults.maxIoBytes / 4096)"
        hint="In pages of 4 KiB, for each read or write."
      />
      <OptionField
        field="dirbuf"
        label="Listing buffer"
        :placeholder="String(choices.defaults.dirBufferBytes)"
        hint="In bytes."
      />
    </div>
  </SettingsSection>
</template>

<style scoped>
.presets {
  display: flex;
  flex-wrap: wrap;
  gap: var(--space-2);
  align-items: center;
}

.button[aria-pressed='true'] {
  border-color: var(--accent);
}

.pairs {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: var(--space-3) var(--space-4);
}
</style>
