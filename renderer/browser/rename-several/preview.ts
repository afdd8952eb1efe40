// What a recipe makes of the selected names, and what speaks against each.
import { byNameKey, faultsOf, type NameFault } from '../../../electron/ipc/contract/new-names';
import type { FolderSurvey } from '../../../electron/ipc/contract/renaming';
import { namer, RecipeError, type Recipe, type Subject } from './recipe';

/** Far above any name that a disk holds. A replacement can make megabytes of each. */
const MAX_SHOWN_CHARACTERS = 1000;

export interface Preview {
  newNames: string[];
  /** By the index of the entry. */
  faults: Map<number, NameFault>;
  changeCount: number;
}

export type Outcome = Preview | { field: RecipeError['field']; cause: string };

export function previewer(subjects: Subject[], { names, rules }: FolderSurvey): (recipe: Recipe) => Outcome {
  const selected = new Set(subjects.map(({ name }) => name));
  const others = byNameKey(
    names.split('/').filter((name) => !selected.has(name)),
    rules,
  );

  function preview(recipe: Recipe): Preview {
    const nameFor = namer(recipe);
    const cut = new Set<number>();
    const renames = subjects.map((subject, index) => {
      const newName = nameFor(subject, index);
      if (newName.length <= MAX_SHOWN_CHARACTERS) return { name: subject.name, newName };
      cut.add(index);
      // A slice would keep the whole text alive.
      return { name: subject.name, newName: structuredClone(newName.slice(0, MAX_SHOWN_CHARACTERS)) };
    });
    const faults = new Map<number, NameFault>();
    faultsOf(renames, others, rules).forEach((fault, index) => {
      if (fault) faults.set(index, cut.has(index) ? { kind: 'forbidden', cause: 'The name is far too long.' } : fault);
    });
    const changeCount = renames.filter(({ name, newName }) => name !== newName).length;
    return { newNames: renames.map(({ newName }) => newName), faults, changeCount };
  }

  return (recipe) => {
    try {
      return preview(recipe);
    } catch (error) {
      if (!(error instanceof RecipeError)) throw error;
      return { field: error.field, cause: error.message };
    }
  };
}
