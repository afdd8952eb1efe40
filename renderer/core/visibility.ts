import { computed, ref, watch, type WatchHandle } from 'vue';
import { appWindow } from './ipc';

const pageVisible = ref(!document.hidden);
const windowShown = ref(true);
document.addEventListener('visibilitychange', () => (pageVisible.value = !document.hidden));
appWindow.on('visible', undefined, (shown) => (windowShown.value = shown));

/** A hidden window must make no calls to the host, so whatever polls waits on this. */
export const windowVisible = computed(() => pageVisible.value && windowShown.value);

/** Calls `begin` each time the window shows, and the function it returns each time it hides. */
export const whileVisible = (begin: () => () => void): WatchHandle =>
  watch(
    windowVisible,
    (visible, _before, onCleanup) => {
      if (visible) onCleanup(begin());
    },
    { immediate: true },
  );
