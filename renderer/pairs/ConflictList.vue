<script setup lang="ts">
import { FolderOpen, GitCompareArrows } from '@lucide/vue';
import { ref, shallowRef } from 'vue';
import { baseName } from '../../electron/ipc/contract/location';
import type { ConflictChoice, PairView } from '../../electron/ipc/contract/pairs';
import { reveal } from '../browser/navigation';
import { showSideBySide } from '../compare/difference/show';
import { formatCount, formatName, formatNumber } from '../core/format';
import { explanationOf, type Explanation } from '../core/ipc';
import ProblemText from '../transfers/ProblemText.vue';
import IconButton from '../ui/IconButton.vue';
import { pairsApi } from './store';
import { nameOfSide } from './words';

type Conflict = PairView['conflicts'][number];

const MAX_SHOWN = 50;
const CHOICES = ['current', 'other', 'both'] as const;

const { pair } = defineProps<{ pair: PairView }>();
const emit = defineEmits<{ leave: [] }>();

const isSettling = ref(false);
const failure = shallowRef<Explanation>();

const originOf = ({ keptFrom }: Conflict, version: 'current' | 'other'): string =>
  nameOfSide(pair, (version === 'other') === (keptFrom === 'left') ? 'left' : 'right');

async function settle(conflicts: Conflict[], choice: ConflictChoice): Promise<void> {
  isSettling.value = true;
  const keptAs = conflicts.map((conflict) => conflict.keptAs);
  failure.value = await pairsApi.call('settle', { id: pair.id, keptAs, choice }).catch(explanationOf);
  isSettling.value = false;
}

function show({ other }: Conflict): void {
  emit('leave');
  reveal(other);
}
</script>

<template>
  <section>
    <div class="heading">
      <h3>{{ formatCount(pair.conflicts.length, 'conflict') }}</h3>
      <button
        v-if="pair.conflicts.length > 1"
        type="button"
        class="button small"
        :disabled="isSettling"
        @click="settle(pair.conflicts, 'both')"
      >
        Keep All Versions
      </button>
    </div>
    <p class="muted advice">Changed on both sides. If you keep one version, the other goes to the trash.</p>
    <div v-if="failure" class="advice error-text" role="alert"><ProblemText :problem="failure" /></div>
    <ul class="rows">
      <li v-for="conflict in pair.conflicts.slice(0, MAX_SHOWN)" :key="conflict.keptAs">
        <div class="about">
          <p class="selectable">{{ formatName(conflict.path.slice(1)) }}</p>
          <p class="muted small selectable">
            The version from {{ originOf(conflict, 'other') }} is now “{{ formatName(baseName(conflict.keptAs)) }}”.
          </p>
          <div class="choices" role="group" :aria-label="`Settle ${formatName(conflict.path.slice(1))}`">
            <button
              v-for="choice in CHOICES"
              :key="choice"
              type="button"
              class="button small"
              :disabled="isSettling"
              @click="settle([conflict], choice)"
            >
              {{ choice === 'both' ? 'Keep both' : `Keep the one from ${originOf(conflict, choice)}` }}
            </button>
          </div>
        </div>
        <IconButton
          :icon="GitCompareArrows"
          label="Compare the Versions"
          @click="showSideBySide(conflict.current, conflict.other)"
        />
        <IconButton :icon="FolderOpen" label="Show in Folder" @click="show(conflict)" />
      </li>
      <li v-if="pair.conflicts.length > MAX_SHOWN" class="muted">
        And {{ formatNumber(pair.conflicts.length - MAX_SHOWN) }} more.
      </li>
    </ul>
  </section>
</template>

<style scoped>
.heading {
  display: flex;
  align-items: baseline;
  justify-content: space-between;
}

.advice {
  margin-bottom: var(--space-2);
}

.about {
  flex: 1;
  min-width: 0;
}

.choices {
  display: flex;
  flex-wrap: wrap;
  gap: var(--space-1);
  margin-top: 6px;
}

p.small {
  font-size: var(--font-size-small);
}
</style>
