// The options being edited. The string is the truth, and the engine's own parser is the only one that reads it.
// Edits are answered one at a time, and an answer never overwrites what was typed after it was asked for.
import { computed, inject, reactive, type InjectionKey } from 'vue';
import { Mutex } from '../../electron/ipc/contract/mutex';
import type { Field, FieldChanges, Review, SampleEntry } from '../../electron/ipc/contract/share-settings';
import { showError } from '../core/toasts';
import { settingsApi } from './api';

export interface ShareSample {
  sample: SampleEntry[];
  hostWritable: boolean;
}

export async function openDraft(storedText: string, shareSample: () => ShareSample) {
  const ask = (text: string, changes: FieldChanges) => settingsApi.call('review', { text, changes, ...shareSample() });
  const first = await ask(storedText, {});
  const shown = reactive<{ text: string; values: Record<Field, string>; review: Review }>({
    text: storedText,
    values: { ...first.form.values },
    review: first,
  });
  let answered = first;
  const edits = new Mutex();
  let editCount = 0;

  function edit(text: string | undefined, changes: FieldChanges): void {
    const thisEdit = ++editCount;
    edits
      .run(async () => {
        answered = await ask(text ?? answered.form.text, changes);
        if (thisEdit !== editCount) return;
        const typed = Object.entries(changes).filter(([, value]) => typeof value === 'string');
        shown.review = answered;
        shown.text = answered.form.text;
        shown.values = { ...answered.form.values, ...Object.fromEntries(typed) };
      })
      .catch(showError);
  }

  const remarksOn = (kind: 'errors' | 'warnings', field: Field) =>
    shown.review.form[kind].filter(({ fields }) => fields.includes(field)).map(({ message }) => message);

  return reactive({
    text: computed(() => shown.text),
    values: computed(() => shown.values),
    form: computed(() => shown.review.form),
    preview: computed(() => shown.review.preview),
    presetsInEffect: computed(() => shown.review.presetsInEffect),
    setText(text: string): void {
      shown.text = text;
      edit(text, {});
    },
    change(changes: FieldChanges): void {
      for (const [field, value] of Object.entries(changes)) {
        if (typeof value === 'string') shown.values[field as Field] = value;
      }
      edit(undefined, changes);
    },
    errorOn: (field: Field) => remarksOn('errors', field)[0],
    warningOn: (field: Field) => remarksOn('warnings', field)[0],
    /** Resolves once every edit so far has been answered. */
    settled: () => edits.idle(),
  });
}

export type Draft = Awaited<ReturnType<typeof openDraft>>;

export const DRAFT: InjectionKey<Draft> = Symbol('draft');

/** For the fields of the form. */
export function useDraft(): Draft {
  const draft = inject(DRAFT);
  if (!draft) throw new Error('A field stands outside the form of mount options');
  return draft;
}
