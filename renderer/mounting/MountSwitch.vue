<!-- A share's switch and its folder. Neither waits for Apply. -->
<script setup lang="ts">
import { computed, ref, shallowRef, useId, watch } from 'vue';
import type { SwitchState } from '../../electron/ipc/contract/mounting';
import { formatName } from '../core/format';
import { explanationOf, type Explanation } from '../core/ipc';
import CopyableText from '../ui/CopyableText.vue';
import { mountingApi, useMounting } from './store';

const BARRIERS = {
  fuse: 'Other accounts (a web server, root, Docker) cannot enter. To let them, run this line, then mount again:',
  folder: 'Other accounts, such as a web server’s, cannot reach that folder. To let them:',
  remount: 'Other accounts (a web server, root, Docker) can enter once you turn the switch off and on.',
};

const { share } = defineProps<{ share: string }>();

const id = useId();
const mounting = useMounting();
const stored = shallowRef<SwitchState>();
const typedPoint = ref('');
const failure = shallowRef<Explanation>();
/** The way that the switch is being turned. */
const turning = ref<'on' | 'off'>();
let lastAsked = 0;

const live = computed(() => mounting.mountOf(share));
const isOn = computed(() => stored.value?.mounts === 'at-login');
const isEdited = computed(() => stored.value !== undefined && typedPoint.value !== stored.value.mountPoint);
const problem = computed(() => (turning.value ? undefined : (failure.value ?? stored.value?.problem)));
const status = computed(() => {
  if (turning.value) return turning.value === 'on' ? 'Mounting…' : 'Unmounting…';
  if (problem.value) return `${problem.value.summary} ${problem.value.cause} ${problem.value.remedy}`;
  if (!live.value)
    return isOn.value
      ? 'Not mounted at the moment.'
      : 'Not mounted. Handing a file to another program mounts it until logout.';
  const where = `Mounted ${live.value.readOnly ? 'read-only ' : ''}on ${live.value.point}`;
  if (isOn.value) return `${where}, also with no window open.`;
  return `${where} until you log out${stored.value?.mounts === 'when-connected' ? ', and whenever the window opens it' : ''}.`;
});

async function load(): Promise<void> {
  const asked = ++lastAsked;
  const state = await mountingApi.call('state', { share });
  if (asked !== lastAsked) return;
  if (!isEdited.value) typedPoint.value = state.mountPoint;
  stored.value = state;
}
watch([() => share, () => mounting.status], load, { immediate: true });

async function turn(way: 'on' | 'off'): Promise<void> {
  if (turning.value) return;
  [turning.value, failure.value] = [way, undefined];
  try {
    if (way === 'off') await mountingApi.call('turnOff', { share });
    else {
      await mountingApi.call('turnOn', { share, mountPoint: typedPoint.value });
      typedPoint.value = stored.value?.mountPoint ?? '';
    }
  } catch (error) {
    failure.value = explanationOf(error);
  }
  await load().finally(() => (turning.value = undefined));
}
</script>

<template>
  <div v-if="stored" class="mounting">
    <div class="row">
      <button
        :id="`${id}-switch`"
        type="button"
        class="toggle"
        role="switch"
        :aria-checked="turning ? turning === 'on' : isOn"
        :aria-describedby="`${id}-status`"
        @click="turn(isOn ? 'off' : 'on')"
      />
      <label :for="`${id}-switch`" class="title">Mount now and at every login</label>
      <span class="muted small aside">Takes effect at once</span>
    </div>
    <div class="details">
      <div class="row">
        <label :for="id">Folder</label>
        <input :id v-model="typedPoint" class="field" spellcheck="false" @keydown.enter.prevent="turn('on')" />
        <button v-if="isOn && (isEdited || !live)" type="button" class="button" @click="turn('on')">Mount Here</button>
        <button v-else-if="live && !isOn" type="button" class="button" @click="turn('off')">Unmount</button>
      </div>
      <p :id="`${id}-status`" class="selectable small" :class="problem ? 'error-text' : 'muted'" role="status">
        {{ formatName(status) }}
      </p>
      <template v-if="stored.barrier && (isOn || live)">
        <p class="muted small">{{ BARRIERS[stored.barrier.kind] }}</p>
        <CopyableText v-if="stored.barrier.command" :text="stored.barrier.command" label="Copy the Command" />
      </template>
    </div>
  </div>
</template>

<style scoped>
.mounting,
.details {
  display: flex;
  flex-direction: column;
  gap: var(--space-2);
  min-width: 0;
}

.details {
  padding-left: calc(34px + var(--space-2));
}

.row {
  display: flex;
  gap: var(--space-2);
  align-items: center;
}

.title {
  font-weight: 600;
}

.aside {
  margin-left: auto;
}

.small {
  overflow-wrap: anywhere;
  font-size: var(--font-size-small);
}

.field {
  flex: 1;
  min-width: 0;
}

.toggle {
  display: flex;
  flex: none;
  width: 34px;
  height: 20px;
  padding: 2px;
  border: 1px solid var(--text-muted);
  border-radius: 10px;
}

.toggle::before {
  width: 14px;
  height: 14px;
  border-radius: 50%;
  background: var(--text-muted);
  content: '';
}

.toggle[aria-checked='true'] {
  justify-content: flex-end;
  border-color: var(--accent-fill);
  background: var(--accent-fill);
}

.toggle[aria-checked='true']::before {
  background: var(--on-accent);
}
</style>
