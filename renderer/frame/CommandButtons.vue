<script setup lang="ts">
import { computed } from 'vue';
import { allCommands, isEnabled, isVisible, labelOf, runCommand } from '../core/commands';
import { useTabs } from '../core/tabs';
import IconButton from '../ui/IconButton.vue';

const tabs = useTabs();
const commands = computed(() => allCommands().filter((one) => one.inToolbar && isVisible(one, tabs.target)));
</script>

<template>
  <!-- A click leaves the focus on the files that the command is about. -->
  <template v-for="command in commands" :key="command.id">
    <IconButton
      v-if="command.icon"
      :icon="command.icon"
      :label="labelOf(command, tabs.target)"
      :keys="command.keys?.[0]"
      :disabled="!isEnabled(command, tabs.target)"
      :aria-pressed="command.checked?.(tabs.target)"
      @mousedown.prevent
      @click="runCommand(command.id)"
    />
  </template>
</template>
