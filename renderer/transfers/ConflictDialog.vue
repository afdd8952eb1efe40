<script setup lang="ts">
import { computed } from 'vue';
import { formatLocation, nameOf, parentOf } from '../../electron/ipc/contract/location';
import type { ConflictSide, Question } from '../../electron/ipc/contract/transfers';
import { placeName } from '../browser/place-name';
import { formatCount, formatName, formatSize, formatTime } from '../core/format';
import { sideOf } from '../core/place-words';
import FileIcon from '../ui/FileIcon.vue';
import JobQuestion from './JobQuestion.vue';

const KINDS = { directory: 'Folder', symlink: 'Link', other: 'Special file' };

const { question } = defineProps<{
  jobId: string;
  question: Extract<Question, { kind: 'conflict' }>;
  hasMore: boolean;
}>();

const merges = computed(() => question.choices.includes('merge'));

const isForGood = computed(() => question.choices.includes('overwrite') && !question.keepsReplaced);

const advice = computed(() => {
  const { source, target } = question;
  if (merges.value) return 'Merging keeps what is in both folders, and asks before it replaces a file.';
  if (question.keepsReplaced) return 'If you replace it, it goes to the trash, and Undo brings it back.';
  if (isForGood.value)
    return 'There is no trash for it there. If you replace it, it is gone, and this transfer cannot be undone.';
  return (source.type === 'directory') === (target.type === 'directory')
    ? 'Another of these items has a name that counts as the same there.'
    : 'A folder and a file cannot replace each other.';
});

function describe(role: string, side: ConflictSide, other: ConflictSide) {
  const { location, type, sizeBytes, mtimeMs } = side;
  return {
    role,
    type,
    name: nameOf(location),
    side: sideOf(location),
    place: placeName(parentOf(location), [parentOf(other.location)]),
    path: formatName(formatLocation(location)),
    size: type === 'file' ? formatSize(sizeBytes) : KINDS[type],
    exactSize: type === 'file' ? formatCount(sizeBytes, 'byte') : undefined,
    time: formatTime(mtimeMs),
    isLarger: type === 'file' && other.type === 'file' && sizeBytes > other.sizeBytes,
    isNewer: mtimeMs > other.mtimeMs,
  };
}

const sides = computed(() => [
  describe('Existing', question.target, question.source),
  describe('Incoming', question.source, question.target),
]);
</script>

<template>
  <JobQuestion
    :question
    :typed="{ jobId, taken: nameOf(question.target.location) }"
    :to-all="hasMore ? `Apply to all ${merges ? 'folders' : 'files'}` : undefined"
  >
    <p :class="isForGood ? 'error-text' : 'muted'">{{ advice }}</p>
    <div class="sides">
      <div
        v-for="side in sides"
        :key="side.role"
        class="side"
        :data-side="side.side"
        role="group"
        :aria-label="side.role"
      >
        <FileIcon :name="side.name" :type="side.type" :size="40" />
        <div class="facts">
          <h3>{{ side.role }}</h3>
          <p :title="side.exactSize">{{ side.size }} <span v-if="side.isLarger" class="badge">larger</span></p>
          <p>{{ side.time }} <span v-if="side.isNewer" class="badge">newer</span></p>
          <p class="path muted selectable" :title="side.path">In {{ side.place }}</p>
        </div>
      </div>
    </div>
  </JobQuestion>
</template>

<style scoped>
.sides {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: var(--space-3);
}

.side {
  display: flex;
  gap: var(--space-2);
  padding: var(--space-3) var(--space-2);
  border: 1px solid var(--border);
  border-radius: var(--radius);
  background: var(--surface-chrome);
}

.facts {
  display: grid;
  gap: 2px;
  align-content: start;
}

h3 {
  font-weight: 600;
}

.badge {
  display: inline-block;
}

.path {
  font-size: var(--font-size-small);
}
</style>
