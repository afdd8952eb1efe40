// One life of the product, from its start to its death. It is used only as the window and the command line use it.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { sentence } from '../../electron/base/explain';
import { UnfinishedSaves } from '../../electron/documents/saving/unfinished-saves';
import { JobQueue } from '../../electron/jobs/job-queue';
import type { JobRequest, Question } from '../../electron/jobs/types';
import { parseMountOptions } from '../../electron/vboxsf/options/parse';
import { Session } from '../../electron/vboxsf/session';
import { LocalVolume } from '../../electron/volumes/guest/local-volume';
import type { Location } from '../../electron/volumes/location';
import { ShareVolume } from '../../electron/volumes/share/share-volume';
import type { HostLine } from './steps/host-line';
import type { Scheduler } from './steps/scheduler';
import { takeSnapshot } from './world/snapshot';
import { DATA_HOME, STATE_HOME, type Route, type World } from './world/world';

export interface Outcome {
  isDone: boolean;
  /** Whether it told the user of entries that it left alone. */
  hasSkipped: boolean;
  failures: string[];
  /** For a job: its id, whether the window would offer Retry, and where the named items went. */
  job?: { id: string; canRetry: boolean; results: Location[] };
}

/** The user replaces or merges where that is offered, and otherwise skips. */
const CHOICES = ['merge', 'overwrite', 'skip'] as const;

export class Gangway {
  readonly queue: JobQueue;
  readonly saves: UnfinishedSaves;
  readonly #session: Session;
  readonly #volumes = new Map<string | null, LocalVolume | ShareVolume>([[null, new LocalVolume()]]);

  constructor(
    world: World,
    scheduler: Scheduler,
    line: HostLine,
    { interactive, onQuestion }: { interactive: boolean; onQuestion: (question: Question) => void },
  ) {
    this.#session = new Session(line.connect, { clock: scheduler });
    this.saves = new UnfinishedSaves(world.real(`${STATE_HOME}/saves.json`), this.resolve, () => undefined);
    const journalFolder = world.real(`${STATE_HOME}/transfers`);
    this.queue = new JobQueue({ resolve: this.resolve, journalFolder, interactive, dataHome: world.real(DATA_HOME) });
    const answered = new Set<string>();
    this.queue.onChange(({ id, state, question }) => {
      // A job that waits for the host gets it back, unless Gangway is dead and the job is only running down.
      if (state === 'disconnected' && scheduler.isDead) this.queue.cancel(id);
      else if (state === 'disconnected') line.isAway = false;
      if (!question || answered.has(`${id} ${question.id}`)) return;
      answered.add(`${id} ${question.id}`);
      onQuestion(question);
      const choice = CHOICES.find((offered) => (question.choices as string[]).includes(offered))!;
      this.queue.answer(id, { questionId: question.id, choice });
    });
  }

  resolve = async ({ share, path }: Location) => ({ volume: this.#volumes.get(share)!, path });

  async mount(routes: Route[]): Promise<void> {
    for (const share of new Set(routes)) {
      if (share === 'guest') continue;
      this.#volumes.set(share, new ShareVolume(await this.#session.mount(share, parseMountOptions(''))));
    }
  }

  run = (request: JobRequest) => this.outcomeOf(this.queue.add(request));

  async outcomeOf(id: string): Promise<Outcome> {
    const { state, summary, canRetry } = await this.queue.finished(id);
    const { skippedCount, failures, results } = summary!;
    return {
      isDone: state === 'done',
      hasSkipped: skippedCount > 0,
      failures: failures.map(sentence),
      job: { id, canRetry, results },
    };
  }

  /** As the window offers at its start. Undefined if no transfer was cut short. */
  async resume(): Promise<Outcome | undefined> {
    let outcome;
    for (const { id } of await this.queue.interrupted())
      outcome = await this.outcomeOf(await this.queue.resumeInterrupted(id));
    return outcome;
  }

  async close(): Promise<void> {
    await this.queue.close();
    await this.#session.close().catch(() => undefined);
  }
}

/** Gangway's own files, by path. */
export type State = Map<string, { inode: number; bytes: Buffer }>;

export function readState(world: World): State {
  const files = [...takeSnapshot(world.root, [STATE_HOME])].filter(([, { type }]) => type === 'file');
  return new Map(files.map(([path, { inode }]) => [path, { inode, bytes: fs.readFileSync(world.real(path)) }]));
}

export function writeState(world: World, state: State): void {
  fs.rmSync(world.real(STATE_HOME), { recursive: true });
  fs.mkdirSync(world.real(STATE_HOME));
  for (const [path, { bytes }] of state) {
    fs.mkdirSync(dirname(world.real(path)), { recursive: true });
    fs.writeFileSync(world.real(path), bytes);
  }
}

export const journalsIn = (state: State) => [...state.keys()].filter((path) => /\/(transfers|journals)\//.test(path));
