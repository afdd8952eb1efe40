<script setup lang="ts">
import { computed, nextTick, useTemplateRef } from 'vue';
import { NAME_FIELD, NUMBER_FIELD, type LetterCase, type Recipe, type RecipeError } from './recipe';

const MAX_CHARACTERS = 1000;
const CASES: [LetterCase, string][] = [
  ['keep', 'As it is'],
  ['lower', 'lower case'],
  ['upper', 'UPPER CASE'],
  ['title', 'Title Case'],
  ['sentence', 'Sentence case'],
];

defineProps<{ faultyField: RecipeError['field'] | undefined; noteId: string }>();
const recipe = defineModel<Recipe>({ required: true });

const patternField = useTemplateRef<HTMLInputElement>('patternField');
const isNumbered = computed(() => recipe.value.pattern.includes(NUMBER_FIELD));

async function addNumber(): Promise<void> {
  recipe.value.pattern = `${recipe.value.pattern.trimEnd()} ${NUMBER_FIELD}`.trimStart();
  await nextTick();
  patternField.value?.focus();
}
</script>

<template>
  <div class="fields" spellcheck="false">
    <label class="labelled">
      Find
      <input
        v-model="recipe.find"
        class="field"
        autofocus
        :maxlength="MAX_CHARACTERS"
        :aria-invalid="faultyField === 'find'"
        :aria-describedby="noteId"
      />
    </label>
    <label class="labelled">
      Replace with
      <input
        v-model="recipe.replacement"
        class="field"
        :maxlength="MAX_CHARACTERS"
        :placeholder="recipe.isExpression ? '$1 is the first group' : ''"
      />
    </label>

    <div class="choices">
      <label class="check"><input v-model="recipe.isExpression" type="checkbox" /> Regular expression</label>
      <label class="check"><input v-model="recipe.matchCase" type="checkbox" /> Match case</label>
      <label class="check"><input v-model="recipe.includesExtension" type="checkbox" /> Include the extension</label>
    </div>

    <label class="labelled">
      New name
      <input
        ref="patternField"
        v-model="recipe.pattern"
        class="field"
        :maxlength="MAX_CHARACTERS"
        :title="`${NAME_FIELD} stands for the name, and ${NUMBER_FIELD} for its number.`"
      />
    </label>
    <div class="pair">
      <label v-if="isNumbered" class="labelled">
        Start at
        <input
          v-model="recipe.firstNumber"
          class="field"
          inputmode="numeric"
          title="Zeros in front give all numbers that many digits."
          :aria-invalid="faultyField === 'firstNumber'"
        />
      </label>
      <button v-else type="button" class="button" @click="addNumber">Add a Number</button>
      <label class="labelled">
        Letter case
        <select v-model="recipe.letterCase" class="field">
          <option v-for="[value, label] in CASES" :key="value" :value>{{ label }}</option>
        </select>
      </label>
    </div>
  </div>
</template>

<style scoped>
.fields,
.pair {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: var(--space-2) var(--space-3);
  align-items: end;
}

.choices {
  display: flex;
  flex-wrap: wrap;
  grid-column: 1 / -1;
  gap: var(--space-1) var(--space-4);
  padding-bottom: var(--space-1);
}
</style>
