<script setup lang="ts">
import { computed } from 'vue';
import type { Item } from '../core/target';
import { FILE_ART, folderArt } from './file-art';
import { kindOfName } from './file-kinds';

const {
  name,
  type,
  size = 20,
  mode = 0,
  linksToFolder,
} = defineProps<{ name: string; type: Item['type']; size?: number; mode?: number; linksToFolder?: boolean }>();

const kind = computed(() => {
  if (type === 'directory' || linksToFolder) return 'folder';
  return type === 'other' ? 'special' : kindOfName(name, type === 'file' ? mode : 0);
});
const art = computed(() => (kind.value === 'folder' ? folderArt(name) : FILE_ART[kind.value]));
</script>

<template>
  <svg
    class="file-icon"
    :class="[art.colour, { large: size > 32 }]"
    :style="{ color: `var(--kind-${art.colour})` }"
    :data-kind="kind"
    :width="size"
    :height="size"
    viewBox="0 0 20 20"
    aria-hidden="true"
  >
    <path class="body" :d="art.body" />
    <path v-if="art.light" class="light" :d="art.light" />
    <path v-if="art.lines" class="lines" :d="art.lines" />
    <path v-if="art.solid" class="solid" :d="art.solid" />
    <g v-if="type === 'symlink'" class="link">
      <rect x="11" y="11" width="8.5" height="8.5" rx="2" />
      <path d="M13.3 17.2l3.9-3.9M14.2 13.3h3v3" />
    </g>
  </svg>
</template>

<style scoped>
.file-icon {
  --sign: #fff;
  flex: none;
  stroke-linecap: round;
  stroke-linejoin: round;
  stroke-width: 1.15;
}

.large {
  stroke-width: 0.85;
}

.body {
  fill: currentcolor;
}

.light {
  fill: #fff;
  fill-opacity: 0.42;
}

.lines {
  fill: none;
  stroke: var(--sign);
}

.solid {
  fill: var(--sign);
}

.paper {
  --sign: var(--kind-slate);
}

.paper :is(.body, .light),
.link rect {
  stroke: var(--kind-steel);
  stroke-width: 1px;
  vector-effect: non-scaling-stroke;
}

.folder {
  --sign: color-mix(in srgb, currentcolor 60%, #000);
}

.link {
  fill: #fff;
}

.large .link {
  scale: 0.75;
  transform-origin: 19.5px 19px;
}

.link path {
  fill: none;
  stroke: #1c2026;
}
</style>
