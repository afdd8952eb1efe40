<!-- Every option that the presets do not explain, folded away until it is wanted or at fault. -->
<script setup lang="ts">
import { ChevronRight } from '@lucide/vue';
import { computed, ref, watch } from 'vue';
import type { FormChoices } from '../../electron/ipc/contract/share-settings';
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
const charsets = computed(() => ({
  '': 'UTF-8 (the default)',
  ...Object.fromEntries(choices.charsets.map((name) => [name, name])),
}));

const isOpen = ref(false);
watch(
  () => [...draft.form.errors, ...draft.form.warnings].some(({ fields }) => fields.length > 0),
  (isAtFault) => (isOpen.value ||= isAtFault),
  { immediate: true },
);
</script>

<template>
  <details :open="isOpen" @toggle="isOpen = ($event.target as HTMLDetailsElement).open">
    <summary>
      <ChevronRight aria-hidden="true" />
      <h2>Advanced</h2>
      <span class="muted truncate">Owner, modes, caching, names</span>
    </summary>
    <div class="sections">
      <SettingsSection title="Owner and modes" is-nested>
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
          <BitsField field="dmask" label="Never allow on folders" />
          <BitsField field="fmask" label="Never allow on files" />
        </div>
        <OptionFlag
          field="ro"
          :on="options.readOnly"
          label="Read-only"
          hint="Nothing can be changed through Gangway."
        />
        <OptionFlag
          field="noexec"
          :on="!options.exec"
          label="Forbid running programs"
          hint="Applies to the mounted folder."
        />
      </SettingsSection>

      <SettingsSection title="Caching" is-nested>
        <div class="pairs">
          <OptionField
            field="cache"
            label="Keep in memory"
            :choices="CACHE_LABELS"
            :hint="CACHE_HINTS[options.cache]"
          />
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

      <SettingsSection title="Names and links" is-nested>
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

      <SettingsSection title="Tuning" is-nested>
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
    </div>
  </details>
</template>

<style scoped>
summary {
  display: flex;
  gap: var(--space-2);
  align-items: center;
  height: var(--control-height);
  border-radius: var(--radius);
}

summary:hover {
  background: var(--hover);
}

h2 {
  font-weight: 600;
}

[open] summary svg {
  rotate: 90deg;
}

.sections {
  display: grid;
  gap: var(--space-5);
  padding-top: var(--space-3);
}

.pairs {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: var(--space-3) var(--space-4);
}
</style>
