// What an undo has done so far, which its retry goes on from.
import type { Step } from '../journal/step';
import { StepLog } from '../journal/step-log';
import type { History, TransferSetting } from '../transfer/run-transfer';
import type { ReplacedInTrash } from '../trash/replaced-files';

export type Surroundings = Pick<TransferSetting, 'journals'> & { replaced: ReplacedInTrash };

export class UndoProgress {
  /** The merged folders that it has made again, outermost first. They get their modes and times last. */
  readonly remade: Step[] = [];
  /** Of the journal that a move back has left. */
  #tag: string | undefined;

  get hasJournal(): boolean {
    return this.#tag !== undefined;
  }

  /** Moving back is a transfer with steps of its own. */
  async transfer<T>({ journals, replaced }: Surroundings, run: (setting: TransferSetting) => Promise<T>): Promise<T> {
    const history: History = { steps: new StepLog(), tag: this.#tag };
    try {
      return await run({ journals, replaced, history });
    } finally {
      history.steps.close();
      this.#tag = history.tag;
    }
  }
}

const progressOfSteps = new WeakMap<StepLog, UndoProgress>();

export function progressOf(undone: StepLog): UndoProgress {
  const progress = progressOfSteps.get(undone) ?? new UndoProgress();
  progressOfSteps.set(undone, progress);
  return progress;
}
