<!-- Gives the mount that the user picks. Its options go into the form, and are not applied yet. -->
<script setup lang="ts">
import { computed, ref, useId, watch } from 'vue';
import { isSameShare } from '../../electron/ipc/contract/share-names';
import type { FoundMount } from '../../electron/ipc/contract/share-settings';
import { formatName } from '../core/format';
import AppDialog from '../ui/AppDialog.vue';
import { settingsApi } from './api';
import { useLatest } from '../core/latest';

const { share } = defineProps<{ share: string }>();
const emit = defineEmits<{ close: [mount?: FoundMount] }>();

const SOURCES = {
  fstab: { label: "This guest's fstab", empty: 'The fstab has no vboxsf line.' },
  mounted: { label: 'Current mounts', empty: 'No share is mounted by a kernel driver now.' },
  pasted: { label: 'Pasted text', empty: 'Paste an fstab line, a mount command, a systemd unit or mount options.' },
};

const id = useId();
const source = ref<keyof typeof SOURCES>('fstab');
const pasted = ref('');
const found = useLatest(() =>
  source.value === 'pasted'
    ? settingsApi.call('pastedMounts', pasted.value)
    : settingsApi.call('guestMounts', source.value),
);
const mounts = computed(() => found.value?.value ?? []);
const chosen = ref(0);
watch(
  mounts,
  (all) =>
    (chosen.value = Math.max(
      0,
      all.findIndex((one) => isSameShare(one.share, share)),
    )),
);

const title = ({ share: name, mountPoint }: FoundMount) =>
  formatName([name, mountPoint].filter(Boolean).join(' on ') || 'Mount options');

function accept(): void {
  const mount = mounts.value[chosen.value];
  if (mount) emit('close', mount);
}
</script>

<template>
  <AppDialog title="Import mount options" width="560px" height="380px" @close="emit('close')" @submit="accept">
    <div class="sources" role="radiogroup" aria-label="Source">
      <label v-for="({ label }, value) in SOURCES" :key="value" class="check">
        <input v-model="source" type="radio" :name="`${id}-source`" :value :autofocus="value === 'fstab'" />
        {{ label }}
      </label>
    </div>
    <textarea
      v-if="source === 'pasted'"
      v-model="pasted"
      class="field"
      aria-label="Text to import"
      rows="4"
      spellcheck="false"
    />
    <div v-if="mounts.length > 0" class="mounts" role="radiogroup" aria-label="Mounts found">
      <label v-for="(mount, index) in mounts" :key="index" class="check" :class="{ chosen: chosen === index }">
        <input v-model="chosen" type="radio" :name="`${id}-mount`" :value="index" />
        <span>
          {{ title(mount) }}
          <code class="muted">{{ formatName(mount.options) || 'defaults' }}</code>
        </span>
      </label>
    </div>
    <p v-else-if="found?.failure" class="error-text" role="alert">
      {{ found.failure.cause }} {{ found.failure.remedy }}
    </p>
    <p v-else-if="found" class="muted" role="status">{{ SOURCES[source].empty }}</p>
    <template #actions>
      <button type="button" class="button" @click="emit('close')">Cancel</button>
      <button type="submit" class="button primary" :disabled="mounts.length === 0">Use These Options</button>
    </template>
  </AppDialog>
</template>

<style scoped>
.sources {
  display: flex;
  gap: var(--space-4);
  padding: var(--space-1) 0 var(--space-3);
  border-bottom: 1px solid var(--border);
}

textarea {
  flex: none;
  font-family: var(--font-mono);
  font-size: var(--font-size-small);
  resize: none;
}

.mounts {
  display: grid;
}

.mounts label {
  gap: var(--space-3);
  padding: var(--space-2) var(--space-3);
  border-radius: var(--radius);
  overflow-wrap: anywhere;
}

.chosen {
  background: var(--selection);
}

code {
  display: block;
}
</style>
