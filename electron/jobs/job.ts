// What the work of one job can ask of its surroundings: whether to go on, what the user wants, where failures go.
import { FsError, hasCode, stated, toFsError } from '../base/errors';
import { explain } from '../base/explain';
import { isBusy, retryBriefly } from '../volumes/busy';
import { formatPlace, locationOf, type Place } from '../volumes/volume';
import type { JournalRecord } from './journal-format';
import { Lanes } from './lanes';
import { Tally } from './tally';
import type { Answer, JobRequest, Question, QuestionBody } from './types';
import type { UndoStep } from './undo';

/** Enough small files in flight to hide the time of a round trip. */
const ENTRIES_AT_ONCE = 32;

/** `closed`: the program is ending, and the next start may take the work up. */
export type Stop = 'cancelled' | 'closed' | FsError;

/** Thrown through the work to end it. It is never reported as a failure. */
export const HALTED = new FsError('ECANCELED', { operation: 'finish' });

/** The connection is lost, or the share is gone or unmounted. Either may return. */
export const isHostAway = (error: unknown): boolean => hasCode(error, 'ENOTCONN', 'ENODEV');

/** Every later entry would fail in the same way. */
const endsJob = (error: FsError): boolean =>
  ['ENOSPC', 'EDQUOT'].includes(error.code) || isHostAway(error) || error.reason?.kind === 'share-read-only';

/** An answer for all files says nothing about folders. */
const topicOf = (body: QuestionBody): string => `${body.kind} ${body.choices.includes('merge' as never)}`;

export class Job {
  readonly tally = new Tally();
  readonly lanes = new Lanes(ENTRIES_AT_ONCE);
  readonly undoSteps: UndoStep[] = [];
  /** What a retry need not ask about again. */
  enteredFolders: JournalRecord['folders'] | undefined;
  isPaused = false;
  /** Copying waits for a turn, so that a few jobs finish soon rather than all of them late. */
  turn: 'needless' | 'awaited' | 'granted' = 'needless';
  stopped: Stop | undefined;
  question: Question | undefined;

  private choice: Answer | undefined;
  private questionCount = 0;
  private lastQuestion: Promise<unknown> = Promise.resolve();
  private readonly standingChoices = new Map<string, Answer['choice']>();
  private sleepers: (() => void)[] = [];

  constructor(
    readonly request: JobRequest,
    readonly isInteractive: boolean,
    private readonly onStateChange: () => void,
  ) {}

  get isHalted(): boolean {
    return this.isPaused || this.stopped !== undefined;
  }

  setPaused(isPaused: boolean): void {
    this.isPaused = isPaused;
    this.changed();
  }

  stop(why: Stop): void {
    this.stopped ??= why;
    this.changed();
  }

  grantTurn(): void {
    this.turn = 'granted';
    this.changed();
  }

  /** An answer to a question that is no longer open, or with a choice that was not offered, is ignored. */
  answer(answer: Answer): void {
    if (answer.questionId !== this.question?.id || !this.question.choices.includes(answer.choice as never)) return;
    this.choice = answer;
    this.question = undefined;
    this.changed();
  }

  /** Waits out a pause, and throws HALTED once the job is stopped. */
  proceed(): Promise<void> | undefined {
    return this.isHalted ? this.until(() => !this.isPaused) : undefined;
  }

  async takeTurn(): Promise<void> {
    if (this.turn === 'granted') return;
    this.turn = 'awaited';
    this.changed();
    await this.until(() => this.turn === 'granted');
  }

  /** One question at a time; the work on other entries goes on meanwhile. */
  ask<Body extends QuestionBody>(body: Body): Promise<Body['choices'][number]> {
    const asked = this.lastQuestion.then(async () => {
      await this.proceed();
      const standing = this.standingChoices.get(topicOf(body));
      if (standing && body.choices.includes(standing as never)) return standing;
      this.choice = undefined;
      this.question = { ...body, id: ++this.questionCount };
      this.changed();
      await this.until(() => this.choice !== undefined).finally(() => (this.question = undefined));
      const { choice, applyToAll } = this.choice as unknown as Answer;
      // Retrying for all would never end.
      if (applyToAll && choice !== 'retry') this.standingChoices.set(topicOf(body), choice);
      return choice;
    });
    this.lastQuestion = asked.catch(() => undefined);
    return asked;
  }

  /** After "busy" has outlasted the brief retries: true to try again, false if the user skips the entry. */
  async offerRetry(place: Place, error: FsError): Promise<boolean> {
    if (!this.isInteractive) throw error;
    const choice = await this.ask({
      kind: 'busy',
      location: locationOf(place),
      problem: explain(error),
      choices: ['retry', 'skip'],
    });
    if (choice === 'skip') this.tally.skip(error);
    return choice === 'retry';
  }

  /** Repeats an action while the entry is busy and the user wants it. Says whether it was done. */
  async insist(place: Place, action: () => Promise<void>): Promise<boolean> {
    for (;;) {
      try {
        await action();
        return true;
      } catch (error) {
        if (!isBusy(error)) throw error;
        if (!(await this.offerRetry(place, error))) return false;
      }
    }
  }

  /** `insist`, with brief retries of its own before each question. */
  persist(place: Place, action: () => Promise<void>): Promise<boolean> {
    return this.insist(place, () => retryBriefly(action));
  }

  /** Does one entry's work. Its failure is recorded and gives false, so that the other entries go on. */
  async attempt(place: Place, work: () => Promise<boolean>): Promise<boolean> {
    if (this.isHalted) await this.proceed();
    this.tally.current = place;
    try {
      return await work();
    } catch (error) {
      this.fail(error, place);
      if (this.stopped) throw HALTED;
      return false;
    }
  }

  fail(thrown: unknown, place?: Place): void {
    if (thrown === HALTED) return;
    const error = toFsError(thrown, { operation: this.request.kind, path: place && formatPlace(place) });
    if (endsJob(error) && this.stopped) return;
    this.tally.fail(error);
    if (endsJob(error)) this.stop(error);
  }

  /** Only the window offers undo, and the steps of a large job take memory. */
  remember(step: UndoStep): void {
    if (this.isInteractive && this.request.kind !== 'undo' && this.request.kind !== 'restore')
      this.undoSteps.push(step);
  }

  private changed(): void {
    const { sleepers } = this;
    this.sleepers = [];
    for (const wake of sleepers) wake();
    this.onStateChange();
  }

  private async until(condition: () => boolean): Promise<void> {
    while (!this.stopped && !condition()) await new Promise<void>((wake) => this.sleepers.push(wake));
    if (this.stopped) throw HALTED;
  }
}

/** An error in our own words about one entry. */
export const refusal = (
  code: FsError['code'],
  operation: string,
  place: Place,
  cause: string,
  remedy: string,
): FsError => new FsError(code, { operation, path: formatPlace(place), reason: stated(cause, remedy) });
