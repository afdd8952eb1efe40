<script setup lang="ts">
import { ref } from 'vue';
import AppDialog from '../ui/AppDialog.vue';
import CopyableText from '../ui/CopyableText.vue';
import { settingsApi } from './api';
import { useLatest } from '../core/latest';

const { share, options, suggestedPoint } = defineProps<{ share: string; options: string; suggestedPoint: string }>();
const emit = defineEmits<{ close: [] }>();

const driver = ref<'kernel' | 'oracle'>('kernel');
const format = ref<'fstab' | 'command' | 'systemd'>('fstab');
const mountPoint = ref(suggestedPoint);
const exported = useLatest(() =>
  settingsApi.call('export', {
    share,
    options,
    mountPoint: mountPoint.value,
    driver: driver.value,
    format: format.value,
  }),
);
</script>

<template>
  <AppDialog title="Export for a kernel driver" width="600px" height="460px" @close="emit('close')">
    <div class="choices">
      <label class="labelled">
        Driver
        <select v-model="driver" class="field" autofocus>
          <option value="kernel">Linux's own vboxsf</option>
          <option value="oracle">Oracle's Guest Additions</option>
        </select>
      </label>
      <label class="labelled">
        Format
        <select v-model="format" class="field">
          <option value="fstab">fstab line</option>
          <option value="command">mount command</option>
          <option value="systemd">systemd unit</option>
        </select>
      </label>
      <label class="labelled">Mount point <input v-model="mountPoint" class="field" spellcheck="false" /></label>
    </div>
    <template v-if="exported?.value">
      <CopyableText :text="exported.value.text" />
      <p v-for="note in exported.value.notes" :key="note" class="muted selectable">{{ note }}</p>
    </template>
    <p v-else-if="exported?.failure" class="error-text" role="alert">
      {{ exported.failure.summary }} {{ exported.failure.cause }} {{ exported.failure.remedy }}
    </p>
    <template #actions>
      <button type="button" class="button" @click="emit('close')">Close</button>
    </template>
  </AppDialog>
</template>

<style scoped>
.choices {
  display: grid;
  grid-template-columns: auto auto minmax(0, 1fr);
  gap: var(--space-3);
}
</style>
