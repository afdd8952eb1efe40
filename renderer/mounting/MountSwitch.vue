<!-- A share's switch for other programs, and its mount point. Both take effect at once. -->
<script setup lang="ts">
import { computed, nextTick, ref, shallowRef, useId, useTemplateRef, watch } from 'vue';
import type { SwitchState } from '../../electron/ipc/contract/mounting';
import { formatName } from '../core/format';
import { explanationOf, type Explanation } from '../core/ipc';
import { mountingApi, useMounting } from './store';

const { share } = defineProps<{ share: string }>();

const id = useId();
const statusLine = useTemplateRef<HTMLElement>('statusLine');
const mounting = useMounting();
const stored = shallowRef<SwitchState>();
const on = ref(false);
const typedPoint = ref('');
const failure = shallowRef<Explanation>();

const livePoint = computed(() => mounting.pointOf(share));
const isEdited = computed(() => stored.value !== undefined && typedPoint.value !== stored.value.mountPoint);
const problem = computed(() => failure.value ?? stored.value?.unavailable);
/** On, but not where the field says. */
const canMount = computed(() => stored.value?.on && (isEdited.value || livePoint.value === undefined));
const status = computed(() => {
  if (livePoint.value !== undefined) return `Every program finds the share in ${formatName(livePoint.value)}.`;
  return stored.value?.on
    ? 'Not there now. It is mounted there whenever the share is.'
    : 'Terminals, editors and compilers can then use the share while Gangway runs.';
});

async function load({ keepTyped = isEdited.value } = {}): Promise<void> {
  stored.value = await mountingApi.call('state', { share });
  on.value = stored.value.on;
  if (!keepTyped) typedPoint.value = stored.value.mountPoint;
}
watch([() => share, livePoint], () => load(), { immediate: true });

async function turn(wanted: boolean): Promise<void> {
  failure.value = undefined;
  try {
    if (wanted) await mountingApi.call('turnOn', { share, mountPoint: typedPoint.value });
    else await mountingApi.call('turnOff', { share });
  } catch (error) {
    failure.value = explanationOf(error);
  }
  await load({ keepTyped: !wanted || failure.value !== undefined });
  await nextTick();
  statusLine.value?.scrollIntoView({ block: 'nearest' });
}
</script>

<template>
  <div v-if="stored" class="switch">
    <label class="check">
      <input v-model="on" type="checkbox" role="switch" :aria-describedby="`${id}-status`" @change="turn(on)" />
      Mount for other programs
    </label>
    <div class="details">
      <div class="point">
        <label :for="id">Mount point</label>
        <input :id v-model="typedPoint" class="field" spellcheck="false" @keydown.enter.prevent="turn(true)" />
        <button v-if="canMount" type="button" class="button" @click="turn(true)">Mount Here</button>
      </div>
      <p
        :id="`${id}-status`"
        ref="statusLine"
        class="selectable"
        :class="problem ? 'error-text' : 'muted'"
        role="status"
      >
        {{ problem ? formatName(`${problem.summary} ${problem.cause} ${problem.remedy}`) : status }}
      </p>
    </div>
  </div>
</template>

<style scoped>
.switch,
.details {
  display: flex;
  flex-direction: column;
  gap: var(--space-1);
}

.details {
  padding-left: 21px;
}

.point {
  display: flex;
  gap: var(--space-2);
  align-items: center;
}

.field {
  flex: 1;
}

p {
  scroll-margin: var(--space-3);
  font-size: var(--font-size-small);
}
</style>
