import type { FolderSurvey } from '../../../electron/ipc/contract/renaming';
import type { Outcome } from './preview';
import type { FromWorker, ToWorker } from './preview-worker';
import type { Recipe, Subject } from './recipe';

const PATIENCE_MS = 2000;
const PATIENCE_MS_PER_NAME = 0.1;

/** Gives the outcome of the latest recipe only. One is worked on at a time, so fast typing piles nothing up. */
export class LivePreview {
  readonly #folder: { subjects: Subject[]; survey: FolderSurvey };
  readonly #onOutcome: (outcome: Outcome) => void;
  #worker: Worker | undefined;
  #wanted: Recipe | undefined;
  #underWay: Recipe | undefined;
  /** Set while a regular expression is being run. */
  #deadline: number | undefined;

  constructor(subjects: Subject[], survey: FolderSurvey, onOutcome: (outcome: Outcome) => void) {
    this.#folder = { subjects, survey };
    this.#onOutcome = onOutcome;
  }

  ask(recipe: Recipe): void {
    this.#wanted = recipe;
    if (this.#deadline !== undefined) this.stop();
    if (this.#underWay) return;
    this.#underWay = recipe;
    (this.#worker ??= this.#start()).postMessage(recipe satisfies ToWorker);
  }

  stop(): void {
    this.#worker?.terminate();
    clearTimeout(this.#deadline);
    this.#worker = this.#underWay = this.#deadline = undefined;
  }

  #start(): Worker {
    const worker = new Worker(new URL('./preview-worker.ts', import.meta.url), { type: 'module' });
    worker.addEventListener('message', ({ data }: MessageEvent<FromWorker>) => {
      if (worker !== this.#worker) return;
      if (data === 'begun') this.#watchTheTime();
      else this.#deliver(data);
    });
    worker.addEventListener('error', () => worker === this.#worker && this.#giveUp('The names could not be made.'));
    worker.postMessage(this.#folder satisfies ToWorker);
    return worker;
  }

  #watchTheTime(): void {
    if (!this.#underWay?.isExpression) return;
    const patienceMs = PATIENCE_MS + PATIENCE_MS_PER_NAME * this.#folder.subjects.length;
    const cause = 'This expression takes too long. Avoid a repeat inside a repeat, as in (a+)+.';
    this.#deadline = window.setTimeout(() => this.#giveUp(cause), patienceMs);
  }

  #giveUp(cause: string): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#deliver({ field: 'find', cause });
  }

  #deliver(outcome: Outcome): void {
    const done = this.#underWay;
    clearTimeout(this.#deadline);
    this.#underWay = this.#deadline = undefined;
    if (done === this.#wanted) this.#onOutcome(outcome);
    else if (this.#wanted) this.ask(this.#wanted);
  }
}
