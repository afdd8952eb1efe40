<script setup lang="ts">
import { Trash2 } from '@lucide/vue';
import SidebarEntry from '../sidebar/SidebarEntry.vue';
import { isTrashShown, showTrash } from './trash-tab';
</script>

<template>
  <SidebarEntry :icon="Trash2" label="Trash" :current="isTrashShown()" data-trash @click="showTrash" />
</template>
