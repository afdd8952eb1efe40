<script setup lang="ts">
import {
  File,
  FileArchive,
  FileBraces,
  FileCode,
  FileCog,
  FileImage,
  FileMusic,
  FilePlay,
  FileSpreadsheet,
  FileSymlink,
  FileText,
  Folder,
  FolderSymlink,
} from '@lucide/vue';
import { computed, type Component } from 'vue';
import type { Item } from '../core/target';
import { kindOfName, type FileKind } from './file-kinds';

const ICONS: Record<FileKind, Component> = {
  Image: FileImage,
  Audio: FileMusic,
  Video: FilePlay,
  Archive: FileArchive,
  Code: FileCode,
  Data: FileBraces,
  Table: FileSpreadsheet,
  Text: FileText,
  Document: FileText,
  File,
};

const {
  name,
  type,
  size = 16,
  linksToFolder,
} = defineProps<{ name: string; type: Item['type']; size?: number; linksToFolder?: boolean }>();

const icon = computed(() => {
  if (type === 'symlink') return linksToFolder ? FolderSymlink : FileSymlink;
  return { directory: Folder, other: FileCog, file: ICONS[kindOfName(name)] }[type];
});
</script>

<template>
  <component
    :is="icon"
    :size
    class="file-icon"
    :class="{ folder: type === 'directory', 'folder-link': linksToFolder, large: size > 32 }"
    aria-hidden="true"
  />
</template>

<style scoped>
.file-icon {
  color: var(--text-muted);
}

.folder,
.folder-link {
  color: var(--folder);
}

.folder {
  fill: var(--folder-fill);
}

svg.large {
  stroke-width: 0.8;
}
</style>
