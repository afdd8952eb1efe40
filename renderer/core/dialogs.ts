import { markRaw, shallowReactive, type Component } from 'vue';
import QuestionDialog from '../ui/QuestionDialog.vue';

export interface OpenDialog {
  id: number;
  component: Component;
  props: object;
  close: (result?: unknown) => void;
}

export const openDialogs = shallowReactive<OpenDialog[]>([]);
let nextId = 1;

/**
 * Shows a component whose root is an `AppDialog`, until it emits `close`, and gives what it emitted.
 * Escape and the signal give undefined.
 */
export function openDialog<Result = void>(
  component: Component,
  props: object = {},
  signal?: AbortSignal,
): Promise<Result | undefined> {
  return new Promise((resolve) => {
    const close = (result?: unknown): void => {
      if (openDialogs.includes(dialog)) openDialogs.splice(openDialogs.indexOf(dialog), 1);
      resolve(result as Result | undefined);
    };
    const dialog = { id: nextId++, component: markRaw(component), props, close };
    openDialogs.push(dialog);
    if (signal?.aborted) close();
    signal?.addEventListener('abort', () => close(), { once: true });
  });
}

export interface Question<Choice extends string> {
  title: string;
  message: string;
  /** From left to right, after Cancel. The `primary` one has the focus, or else Cancel does. */
  choices: { value: Choice; label: string; look?: 'primary' | 'danger' }[];
}

/** Undefined if the user cancels. */
export const ask = <const Choice extends string>(question: Question<Choice>): Promise<Choice | undefined> =>
  openDialog<Choice>(QuestionDialog, question);
