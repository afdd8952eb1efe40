<script setup lang="ts">
import { useShares } from '../shares/store';
import AppDialog from '../ui/AppDialog.vue';

defineProps<{ version: string; electron: string }>();
const emit = defineEmits<{ close: [] }>();
const shares = useShares();
</script>

<template>
  <AppDialog title="About Gangway" @close="emit('close')">
    <p>A file manager for VirtualBox shared folders that needs no root.</p>
    <div class="muted selectable">
      <p>Version {{ version }}, on Electron {{ electron }}. MIT licence.</p>
      <p v-if="shares.host">Host: {{ shares.host }}</p>
    </div>
  </AppDialog>
</template>
