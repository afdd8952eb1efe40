import { shallowRef, watchEffect, type ShallowRef } from 'vue';
import { explanationOf, type Explanation } from './ipc';

export interface Outcome<T> {
  value?: T;
  failure?: Explanation;
}

/** Asks again whenever what `request` reads changes, and keeps only the newest answer. Undefined until the first. */
export function useLatest<T>(request: () => Promise<T>): ShallowRef<Outcome<T> | undefined> {
  const outcome = shallowRef<Outcome<T>>();
  watchEffect((onCleanup) => {
    let current = true;
    onCleanup(() => (current = false));
    request().then(
      (value) => current && (outcome.value = { value }),
      (error: unknown) => current && (outcome.value = { failure: explanationOf(error) }),
    );
  });
  return outcome;
}
