<script setup lang="ts">
import { FileWarning, Music } from '@lucide/vue';
import { nextTick, onBeforeUnmount, ref, shallowRef, useTemplateRef } from 'vue';
import { nameOf, type Location } from '../../electron/ipc/contract/location';
import { mediaUrl, type MediaKind } from '../../electron/ipc/contract/media-url';
import { formatName } from '../core/format';
import { explanationOf, type Explanation } from '../core/ipc';
import { documents } from '../editor/api';
import ErrorState from '../ui/ErrorState.vue';
import StateView from '../ui/StateView.vue';
import { takeFocus } from './take-focus';

const { location, kind } = defineProps<{ location: Location; kind: MediaKind }>();
const emit = defineEmits<{ note: [text: string] }>();

/** New each time, because a listing says nothing of what a link's target holds now. */
const url = mediaUrl(location, String(performance.now()));
const name = formatName(nameOf(location));
const phase = ref<'loading' | 'ready' | 'undecodable'>('loading');
const failure = shallowRef<Explanation>();
const player = useTemplateRef<HTMLMediaElement>('player');

async function onReady({ target }: Event): Promise<void> {
  if (target instanceof HTMLImageElement) emit('note', `${target.naturalWidth} × ${target.naturalHeight} pixels`);
  phase.value = 'ready';
  await nextTick();
  if (player.value) takeFocus(player.value);
}

/** Chromium tells no cause, so read the file to learn whether the fault lies there. */
async function onError(): Promise<void> {
  player.value?.closest<HTMLElement>('[tabindex]')?.focus();
  failure.value = await documents.call('preview', location).then(() => undefined, explanationOf);
  phase.value = 'undecodable';
}

// A player that is only taken out of the page goes on reading until it is collected.
onBeforeUnmount(() => {
  player.value?.removeAttribute('src');
  player.value?.load();
});
</script>

<template>
  <ErrorState v-if="failure" :error="failure" />
  <StateView
    v-else-if="phase === 'undecodable'"
    :icon="FileWarning"
    :title="`This file cannot be ${kind === 'image' ? 'shown' : 'played'}`"
  >
    <p>It is damaged, or in a format that Gangway does not know. Try another application.</p>
  </StateView>
  <template v-else>
    <StateView v-if="phase === 'loading'" loading title="Loading…" />
    <div v-show="phase === 'ready'" class="media">
      <img v-if="kind === 'image'" :src="url" :alt="name" draggable="false" @load="onReady" @error="onError" />
      <template v-else>
        <Music v-if="kind === 'audio'" :size="72" class="muted" aria-hidden="true" />
        <component
          :is="kind"
          ref="player"
          :src="url"
          :aria-label="name"
          controls
          controlslist="nodownload nofullscreen noremoteplayback"
          disablepictureinpicture
          autoplay
          @loadedmetadata="onReady"
          @error="onError"
        />
      </template>
    </div>
  </template>
</template>

<style scoped>
.media {
  display: flex;
  flex: 1;
  flex-direction: column;
  gap: var(--space-5);
  align-items: center;
  justify-content: center;
  min-width: 0;
  background: var(--surface-chrome);
}

svg.lucide {
  stroke-width: 1;
}

/* Squares show through where it is transparent, and keep black lines visible in the dark theme. */
img {
  min-height: 0;
  max-width: 100%;
  max-height: 100%;
  background: repeating-conic-gradient(white 0 25%, gainsboro 0 50%) 0 0 / 16px 16px;
}

audio {
  width: min(90%, 480px);
  border-radius: 27px;
  outline-offset: 1px;
}

video {
  width: 100%;
  height: 100%;
  outline-offset: 0;
  background: black;
}
</style>
