<!-- The mode as the guest sees it, beside the host's. chmod changes the host's, unless the guest keeps its own. -->
<script setup lang="ts">
import { computed, ref, shallowRef } from 'vue';
import type { Location } from '../../electron/ipc/contract/location';
import type { Details } from '../../electron/ipc/contract/properties';
import { refreshPanes } from '../browser/navigation';
import { formatMode } from '../core/format';
import { explanationOf } from '../core/ipc';
import { properties } from './api';
import FactRow from './FactRow.vue';

const CLASSES = ['Owner', 'Group', 'Others'];

const { location } = defineProps<{ location: Location }>();
const details = defineModel<Details>({ required: true });

const octal = (mode: number): string => mode.toString(8).padStart(3, '0');
const bitAt = (row: number, column: number): number => 0o400 >> (3 * row + column);
const rights = computed(() => ['Read', 'Write', details.value.type === 'directory' ? 'Enter' : 'Run']);

const realMode = ({ keeping, mode, hostMode }: Details): number => (keeping ? mode : hostMode);

const typed = ref(octal(realMode(details.value)));
const wanted = computed(() => (/^0?[0-7]{3,4}$/.test(typed.value.trim()) ? parseInt(typed.value, 8) : undefined));
const shown = computed(() => wanted.value ?? realMode(details.value));
const outcome = shallowRef<{ text: string; failed?: boolean }>();

function describeOutcome(asked: number, { mode, hostMode, onShare, keeping }: Details) {
  if (keeping) return { text: mode === asked ? 'Changed.' : `Changed to ${octal(mode)}.` };
  if (hostMode !== asked)
    return { text: `The ${onShare ? 'host' : 'disk'} made it ${octal(hostMode)}, not ${octal(asked)}.`, failed: true };
  return {
    text: mode === asked ? 'Changed.' : `Changed. The mount options make it ${octal(mode)} here.`,
  };
}

async function apply(): Promise<void> {
  const mode = wanted.value;
  if (mode === undefined)
    return void (outcome.value = { text: 'A mode is three or four digits from 0 to 7, such as 644.', failed: true });
  try {
    const after = await properties.call('chmod', { location, mode });
    [details.value, typed.value, outcome.value] = [after, octal(realMode(after)), describeOutcome(mode, after)];
    refreshPanes();
  } catch (error) {
    const { cause, remedy } = explanationOf(error);
    outcome.value = { text: `${cause} ${remedy}`, failed: true };
  }
}

function toggle(bit: number): void {
  [typed.value, outcome.value] = [octal(shown.value ^ bit), undefined];
}
</script>

<template>
  <FactRow term="Mode">
    <span class="modes">
      <span
        ><code>{{ formatMode(details.mode) }} {{ octal(details.mode) }}</code
        >{{ details.onShare ? ' here' : '' }}</span
      >
      <span v-if="details.keeping === 'entry'" class="muted">not on the host</span>
      <span v-else-if="details.onShare"
        ><code>{{ formatMode(details.hostMode) }} {{ octal(details.hostMode) }}</code> on the host</span
      >
    </span>
  </FactRow>
  <FactRow v-if="!details.readOnly && (details.type !== 'other' || details.keeping === 'entry')" term="Change mode">
    <div class="editor">
      <div class="bits" role="group" aria-label="Permissions">
        <template v-for="(who, row) in CLASSES" :key="who">
          <span class="muted" aria-hidden="true">{{ who }}</span>
          <label v-for="(right, column) in rights" :key="right" class="check">
            <input
              type="checkbox"
              :aria-label="`${who}: ${right}`"
              :checked="(shown & bitAt(row, column)) !== 0"
              @change="toggle(bitAt(row, column))"
              @keydown.enter.prevent="apply"
            />
            {{ right }}
          </label>
        </template>
      </div>
      <div class="octal">
        <input
          v-model="typed"
          class="field"
          aria-label="Mode in octal"
          :aria-invalid="wanted === undefined"
          @input="outcome = undefined"
          @keydown.enter.prevent="apply"
        />
        <button type="button" class="button" :class="{ primary: shown !== realMode(details) }" @click="apply">
          Apply
        </button>
      </div>
    </div>
    <p :class="outcome?.failed ? 'error-text' : 'muted'" role="status">{{ outcome?.text }}</p>
  </FactRow>
</template>

<style scoped>
.modes {
  display: flex;
  flex-wrap: wrap;
  column-gap: var(--space-4);
}

.editor {
  display: flex;
  justify-content: space-between;
  cursor: default;
  user-select: none;
}

.bits {
  display: grid;
  grid-template-columns: repeat(4, auto);
  gap: 3px var(--space-3);
}

.check {
  gap: var(--space-1);
}

.octal {
  display: grid;
  gap: var(--space-1);
  width: 84px;
}

.field {
  font-family: var(--font-mono);
  text-align: center;
}

p:not(:empty) {
  margin-top: var(--space-1);
}
</style>
