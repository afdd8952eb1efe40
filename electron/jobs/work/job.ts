// What the work of one job can ask of its surroundings: whether to go on, what the user wants, where failures go.
import { toFsError, type FsError } from '../../base/errors';
import { explain } from '../../base/explain';
import { Mutex } from '../../base/mutex';
import { isBusy } from '../../base/retry';
import { Semaphore } from '../../base/semaphore';
import { formatSlot, isFolderGone, locationOfSlot, type Slot } from '../../volumes/folder';
import { formatLocation } from '../../volumes/location';
import type { Resolve } from '../../volumes/volume';
import type { Answer, JobRequest, Question, QuestionBody } from '../types';
import { HALTED, isHostAway } from './failures';
import { Lanes } from './lanes';
import { NamedFolders } from './named-folders';
import { NewNames } from './new-names';
import { Tally } from './tally';

/** Enough small files in flight to hide the time of a round trip. No more than these are ever in the gap together. */
export const FILES_AT_ONCE = 32;
const FOLDERS_AT_ONCE = 32;

/** `closed`: the program is ending, and the next start may take the work up. */
export type Stop = 'cancelled' | 'closed' | FsError;

export interface JobSettings {
  resolve: Resolve;
  /** Whether someone is there to answer questions and to undo. */
  interactive: boolean;
}

type Reply<Body extends QuestionBody = QuestionBody> = Pick<Answer, 'name'> & { choice: Body['choices'][number] };

/** Gives why a name will not do, if it will not. */
type VetName = (name: string) => Promise<string | undefined>;

/** Every later entry would fail in the same way. */
const endsJob = (error: FsError): boolean =>
  ['ENOSPC', 'EDQUOT'].includes(error.code) || isHostAway(error) || error.reason?.kind === 'share-read-only';

/** An answer for all files says nothing about folders. */
function topicOf(body: QuestionBody): string {
  if (body.kind !== 'conflict') return body.kind;
  return body.choices.includes('merge') ? 'folders' : 'files';
}

/** Nobody who agreed to replace all files into the trash has agreed to replace one for good. */
const isForGood = (body: QuestionBody, choice: Answer['choice']): boolean =>
  body.kind === 'conflict' && !body.keepsReplaced && (choice === 'overwrite' || choice === 'newer');

const entryOf = (body: QuestionBody): string | undefined =>
  body.kind === 'conflict' ? formatLocation(body.source.location) : undefined;

export class Job {
  readonly resolve: Resolve;
  readonly isInteractive: boolean;
  readonly named: NamedFolders;
  tally = new Tally();
  readonly newNames = new NewNames();
  /** For the items that were named, and the folders below them. */
  readonly lanes = new Lanes(FOLDERS_AT_ONCE);
  /** First come, first served, so the files in flight are mostly of one folder and share its lookups. */
  readonly files = new Semaphore(FILES_AT_ONCE);
  hasChangedSomething = false;
  /** Undoing the job would not give back all that there was. */
  isBeyondUndo = false;
  isPaused = false;
  awaitsHost = false;
  /** Copying waits for a turn, so that a few jobs finish soon rather than all of them late. */
  turn: 'needless' | 'awaited' | 'granted' = 'needless';
  stopped: Stop | undefined;
  question: Question | undefined;

  readonly #onStateChange: () => void;
  readonly #asking = new Mutex();
  readonly #standingChoices = new Map<string, { choice: Answer['choice']; wasForGood: boolean }>();
  /** The conflicts that the user has skipped, which a run after an outage meets again. */
  readonly #skipped = new Set<string | undefined>();
  readonly #goneFolders = new Set<string | undefined>();
  #answer: Answer | undefined;
  #vetName: VetName | undefined;
  #questionCount = 0;
  #sleepers: (() => void)[] = [];

  constructor(
    readonly request: JobRequest,
    { resolve, interactive }: JobSettings,
    onStateChange: () => void,
  ) {
    this.resolve = resolve;
    this.isInteractive = interactive;
    this.named = new NamedFolders(resolve);
    this.#onStateChange = onStateChange;
  }

  /** A sync asks nothing: it reports what it could not do, and the next run meets that again. */
  get mayAsk(): boolean {
    return this.isInteractive && this.request.kind !== 'sync';
  }

  get isHalted(): boolean {
    return this.isPaused || this.stopped !== undefined;
  }

  setPaused(isPaused: boolean): void {
    this.isPaused = isPaused;
    this.#changed();
  }

  stop(why: Stop): void {
    this.stopped ??= why;
    this.#changed();
  }

  grantTurn(): void {
    this.turn = 'granted';
    this.#changed();
  }

  /** For a job that the host's absence has stopped. False if it is stopped again before `endOutage`. */
  async waitOutOutage(): Promise<boolean> {
    this.stopped = undefined;
    this.awaitsHost = true;
    this.#changed();
    const isBack = await this.#until(() => !this.awaitsHost).then(
      () => true,
      () => false,
    );
    this.awaitsHost = false;
    return isBack;
  }

  endOutage(): void {
    this.awaitsHost = false;
    this.#changed();
  }

  /** For another run, to which the user's answers still apply. */
  startOver({ keepsCounts }: { keepsCounts: boolean }): void {
    const before = this.tally;
    this.tally = new Tally();
    if (keepsCounts) this.tally.carryOver(before);
    this.#goneFolders.clear();
    this.turn = 'needless';
  }

  /** An answer to a question that is no longer open, or with a choice that was not offered, is ignored. */
  answer(answer: Answer): void {
    if (answer.questionId !== this.question?.id || !this.question.choices.includes(answer.choice as never)) return;
    this.#answer = answer;
    this.question = undefined;
    this.#changed();
  }

  /** Throws HALTED once the job is stopped. */
  waitOutPause(): Promise<void> | undefined {
    return this.isHalted ? this.#until(() => !this.isPaused) : undefined;
  }

  async takeTurn(): Promise<void> {
    if (this.turn === 'granted') return;
    this.turn = 'awaited';
    this.#changed();
    await this.#until(() => this.turn === 'granted');
  }

  /** One question at a time; the work on other entries goes on meanwhile. */
  async ask<Body extends QuestionBody>(body: Body): Promise<Body['choices'][number]> {
    return (await this.#put(body, false)).choice;
  }

  /** `vet` judges what the user types for as long as the question is open. `anew` passes over earlier answers. */
  askForName<Body extends QuestionBody>(body: Body, vet: VetName, { anew = false } = {}): Promise<Reply<Body>> {
    return this.#put(body, anew, vet);
  }

  async vetName(questionId: number, name: string): Promise<string | undefined> {
    return questionId === this.question?.id ? this.#vetName?.(name) : undefined;
  }

  /** True to try again, false if the user skips the entry. With nobody to ask, it throws the error. */
  async offerRetry(slot: Slot, error: FsError): Promise<boolean> {
    if (!this.mayAsk) throw error;
    const location = locationOfSlot(slot);
    const choice = await this.ask({ kind: 'busy', location, problem: explain(error), choices: ['retry', 'skip'] });
    if (choice === 'skip') this.tally.skip(error);
    return choice === 'retry';
  }

  /** For as long as the user wants: the volume has retried briefly already. Says whether the action was done. */
  async retryWhileBusy(slot: Slot, action: () => Promise<unknown>): Promise<boolean> {
    for (;;) {
      try {
        await action();
        return true;
      } catch (error) {
        if (!isBusy(error)) throw error;
        if (!(await this.offerRetry(slot, error))) return false;
      }
    }
  }

  /** Does one entry's work. Its failure is recorded and gives false, so that the other entries go on. */
  async recordingFailure(slot: Slot, work: () => Promise<boolean>): Promise<boolean> {
    if (this.isHalted) await this.waitOutPause();
    this.tally.current = slot;
    try {
      return await work();
    } catch (error) {
      this.fail(error, slot);
      if (this.stopped) throw HALTED;
      return false;
    }
  }

  /** Does `work` on each item, and gives those for which it was not done. Failures are recorded, not thrown. */
  async eachItem<Item>(items: Item[], work: (item: Item) => Promise<boolean>): Promise<Item[]> {
    const unfinished = new Set(items);
    const doOne = async (item: Item): Promise<void> => {
      await this.waitOutPause();
      if (await work(item)) unfinished.delete(item);
    };
    await this.lanes.each(items, (item) => doOne(item).catch((error: unknown) => this.fail(error)));
    return [...unfinished];
  }

  fail(thrown: unknown, slot?: Slot): void {
    if (thrown === HALTED) return;
    const error = toFsError(thrown, { operation: this.request.kind, path: slot && formatSlot(slot) });
    if (endsJob(error) && this.stopped) return;
    // Each of its entries fails for the one reason.
    if (isFolderGone(error) && this.#goneFolders.size === this.#goneFolders.add(error.path).size) return;
    this.tally.fail(error);
    if (endsJob(error)) this.stop(error);
  }

  #put(body: QuestionBody, anew: boolean, vetName?: VetName): Promise<Reply> {
    return this.#asking.run(async () => {
      await this.waitOutPause();
      const earlier = anew ? undefined : this.#earlierChoice(body);
      if (earlier) return { choice: earlier };
      this.#answer = undefined;
      this.#vetName = vetName;
      this.question = { ...body, id: ++this.#questionCount };
      this.#changed();
      await this.#until(() => this.#answer !== undefined).finally(() => (this.question = undefined));
      const { choice, name, applyToAll } = this.#answer as unknown as Answer;
      // Retrying for all would never end, and one name does not do for all.
      if (applyToAll && choice !== 'retry' && choice !== 'use-name')
        this.#standingChoices.set(topicOf(body), { choice, wasForGood: isForGood(body, choice) });
      if (choice === 'skip' && body.kind === 'conflict') this.#skipped.add(entryOf(body));
      return { choice, name };
    });
  }

  #earlierChoice(body: QuestionBody): Answer['choice'] | undefined {
    if (this.#skipped.has(entryOf(body))) return 'skip';
    const standing = this.#standingChoices.get(topicOf(body));
    if (!standing || !body.choices.includes(standing.choice as never)) return undefined;
    return isForGood(body, standing.choice) && !standing.wasForGood ? undefined : standing.choice;
  }

  #changed(): void {
    const sleepers = this.#sleepers;
    this.#sleepers = [];
    for (const wake of sleepers) wake();
    this.#onStateChange();
  }

  async #until(condition: () => boolean): Promise<void> {
    while (!this.stopped && !condition()) await new Promise<void>((wake) => this.#sleepers.push(wake));
    if (this.stopped) throw HALTED;
  }
}
