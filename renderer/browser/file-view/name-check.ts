import { shallowRef, watch, type Ref } from 'vue';
import type { NameQuestion } from '../../../electron/ipc/contract/browsing';
import { explanationOf } from '../../core/ipc';
import { browsing } from '../api';
import { whyNotAName } from '../listing/names';

export interface NameProblem {
  cause: string;
  /** A free name that would do. */
  proposal?: string;
}

/** Keeps `problem` true to a name that is being typed for an entry. */
export function useNameCheck(name: Readonly<Ref<string>>, entry: Omit<NameQuestion, 'name'>) {
  const problem = shallowRef<NameProblem>();

  async function vet(typed: string): Promise<NameProblem | undefined> {
    const cause = whyNotAName(typed);
    // If the folder cannot be asked, the attempt itself will say why.
    return cause ? { cause } : browsing.call('vetName', { ...entry, name: typed }).catch(() => undefined);
  }

  watch(name, async (typed) => {
    // An empty field is only on its way to a name.
    const found = typed === '' ? undefined : await vet(typed);
    if (typed === name.value) problem.value = found;
  });

  /** Runs `use` unless something speaks against the name. Undefined if it did not succeed; `problem` then says why. */
  async function attempt<Result>(use: (name: string) => Promise<Result>): Promise<Result | undefined> {
    const typed = name.value;
    problem.value = await vet(typed);
    if (problem.value) return undefined;
    try {
      return await use(typed);
    } catch (error) {
      const { code, cause, remedy } = explanationOf(error);
      // The name may have been taken since it was vetted.
      if (code === 'EEXIST') problem.value = (await vet(typed)) ?? { cause };
      else problem.value = { cause: `${cause} ${remedy}` };
      return undefined;
    }
  }

  return { problem, attempt };
}
