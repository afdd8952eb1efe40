// One saved pair: its keeper while it is not paused, and what its runs have done.
import { FsError, stated, toFsError } from '../../base/errors';
import type { Explanation } from '../../base/explain';
import { opposite, type SafetyStop } from '../../jobs/compare/types';
import type { Change } from '../../jobs/sync/types';
import type { JobSnapshot, Summary } from '../../jobs/types';
import type { Workspace } from '../workspace';
import { isSettled, settleConflict, versionsOf } from './conflicts';
import { Keeper } from './keeper';
import type { PairRecord, PairStore, StoredPair } from './pair-store';
import type { ConflictChoice, KeptConflict, PairView, Run } from './types';

const MAX_RUNS = 10;
const MAX_LISTED_CHANGES = 50;
const MAX_CONFLICTS = 1000;
/** The time of the last run is not worth a write to the disk at each change. */
const SAVE_TIME_EVERY_MS = 60_000;

const MIRRORED: Record<Change['action'], Change['action']> = {
  'copy-to-left': 'copy-to-right',
  'copy-to-right': 'copy-to-left',
  'remove-left': 'remove-right',
  'remove-right': 'remove-left',
  'keep-both': 'keep-both',
};

export interface PairParts {
  workspace: Workspace;
  store: PairStore;
  onChange: () => void;
}

export class SavedPair {
  readonly #parts: PairParts;
  #record: PairRecord;
  #savedRecord: PairRecord;
  #runs: (Omit<Run, 'undo'> & { isUndone?: boolean })[] = [];
  #keeper: Keeper | undefined;

  constructor(
    parts: PairParts,
    public stored: StoredPair,
    record: PairRecord,
  ) {
    this.#parts = parts;
    this.#record = this.#savedRecord = record;
  }

  get view(): PairView {
    const { id, settings, isPaused } = this.stored;
    const jobs = this.#parts.workspace.backgroundJobs;
    const starting = { activity: { kind: 'starting' as const }, problems: [], problemCount: 0 };
    return {
      id,
      settings,
      status: isPaused ? undefined : (this.#keeper?.status ?? starting),
      syncedAtMs: this.#record.syncedAtMs,
      runs: this.#runs.map(({ isUndone, ...run }) => ({
        ...run,
        undo: isUndone ? 'done' : jobs.snapshot(run.id)?.canUndo ? 'possible' : 'impossible',
      })),
      conflicts: this.#record.conflicts.map((conflict) => ({ ...conflict, ...versionsOf(settings, conflict) })),
    };
  }

  /** Does nothing while it is paused. */
  start(): void {
    if (this.stored.isPaused) return;
    const { workspace, onChange } = this.#parts;
    this.#keeper ??= new Keeper(workspace, this.stored.settings, {
      onStatus: onChange,
      onRun: (job) => this.#noteRun(job),
    });
  }

  async stop(): Promise<void> {
    const keeper = this.#keeper;
    this.#keeper = undefined;
    await keeper?.stop();
    await this.#saveRecord();
  }

  /** For a pair that is removed, or gets other folders. */
  async forgetPast(): Promise<void> {
    const { workspace, store } = this.#parts;
    for (const { id } of this.#runs.splice(0)) workspace.backgroundJobs.dismiss(id);
    this.#record = this.#savedRecord = { conflicts: [] };
    await store.saveRecord(this.stored.id, undefined).catch(this.#tell);
  }

  /** For a pair whose two folders change places. Its past names them as left and right. */
  async mirrorPast(): Promise<void> {
    const conflicts = this.#record.conflicts.map((one) => ({ ...one, keptFrom: opposite(one.keptFrom) }));
    this.#record = { ...this.#record, conflicts };
    for (const run of this.#runs) run.changes = run.changes.map((one) => ({ ...one, action: MIRRORED[one.action] }));
    await this.#saveRecord();
  }

  syncNow(): void {
    this.#keeper?.syncNow();
  }

  confirm(stops: SafetyStop[]): void {
    this.#keeper?.confirm(stops);
  }

  requireUndoable(runId: string): void {
    if (this.view.runs.some(({ id, undo }) => id === runId && undo === 'possible')) return;
    const reason = stated('That run can no longer be undone.', 'What it removed or replaced may be in the trash.');
    throw new FsError('ENOENT', { operation: 'undo', reason });
  }

  /** Gives what could not be taken back. */
  async undo(runId: string): Promise<Explanation[]> {
    const jobs = this.#parts.workspace.backgroundJobs;
    const { id, summary } = await jobs.finished(jobs.add({ kind: 'undo', jobId: runId }));
    jobs.dismiss(id);
    this.#runs = this.#runs.map((run) => (run.id === runId ? { ...run, isUndone: true } : run));
    await this.#dropSettled();
    return summary?.failures ?? [];
  }

  async settle(keptAs: string[], choice: ConflictChoice): Promise<Explanation | undefined> {
    const [chosen, { workspace }] = [new Set(keptAs), this.#parts];
    const work = async () => {
      for (const conflict of this.#record.conflicts.filter((one) => chosen.has(one.keptAs))) {
        const failure = choice !== 'both' && (await settleConflict(workspace, this.stored.settings, conflict, choice));
        if (failure) return failure;
        this.#drop([conflict]);
      }
      return undefined;
    };
    return (this.#keeper?.betweenRuns(work) ?? work()).finally(() => this.#saveRecord());
  }

  #noteRun({ id, state, summary: { sync, warnings } }: JobSnapshot & { summary: Summary }): boolean {
    if (!sync || sync.stops.length > 0) return false;
    const { changes, copiedCount, removedCount } = sync;
    const atMs = Date.now();
    const { conflicts, syncedAtMs } = this.#record;
    const found = sync.conflicts.map((conflict) => ({ ...conflict, atMs }));
    const earlier = conflicts.filter(({ keptAs }) => !found.some((one) => one.keptAs === keptAs));
    this.#record = {
      syncedAtMs: state === 'done' || changes.length > 0 ? atMs : syncedAtMs,
      conflicts: [...found, ...earlier].slice(0, MAX_CONFLICTS),
    };
    if (found.length > 0 || atMs - (this.#savedRecord.syncedAtMs ?? 0) > SAVE_TIME_EVERY_MS) void this.#saveRecord();
    if (changes.length === 0) return false;
    const listed = {
      changes: changes.slice(0, MAX_LISTED_CHANGES),
      changeCount: Math.max(changes.length, copiedCount + removedCount),
      warnings: warnings
        .filter(({ operation }) => operation !== 'settle the conflict over')
        .slice(0, MAX_LISTED_CHANGES),
    };
    this.#runs.unshift({ id, endedAtMs: atMs, copiedCount, removedCount, ...listed });
    for (const old of this.#runs.splice(MAX_RUNS)) this.#parts.workspace.backgroundJobs.dismiss(old.id);
    if (removedCount > 0) void this.#dropSettled();
    return true;
  }

  async #dropSettled(): Promise<void> {
    const { workspace, onChange } = this.#parts;
    const settled = [];
    for (const conflict of this.#record.conflicts)
      if (await isSettled(workspace, this.stored.settings, conflict)) settled.push(conflict);
    if (settled.length === 0) return;
    this.#drop(settled);
    onChange();
    await this.#saveRecord();
  }

  #drop(settled: KeptConflict[]): void {
    this.#record = { ...this.#record, conflicts: this.#record.conflicts.filter((one) => !settled.includes(one)) };
  }

  async #saveRecord(): Promise<void> {
    if (this.#record === this.#savedRecord) return;
    this.#savedRecord = this.#record;
    await this.#parts.store.saveRecord(this.stored.id, this.#record).catch(this.#tell);
  }

  readonly #tell = (error: unknown): void =>
    this.#parts.workspace.setup.onNotice(toFsError(error, { operation: 'save the state of a pair' }));
}
