// What has changed since the last sync, and when the next is due. It has no timer: each call is told the time.
import { parentPath } from '../../base/paths';
import type { TreeChange } from '../../volumes/watch/tree-watch';

/** Lets changes that are told together go together. */
const GATHER_MS = 10;
/** Some editors save by taking the old file away first. */
const AFTER_REMOVAL_MS = 200;
const MAX_DELAY_MS = 400;

/**
 * A tree that is being deleted must reach the safety stop whole, and not as many runs that each remove a little. So
 * after this many removals in a row, the sync waits for them to end and then compares everything.
 */
const WAVE_REMOVALS = 20;
const WAVE_GAP_MS = 3000;
const AFTER_WAVE_MS = 1000;
/** A program that never stops removing files must not hold up the rest for good. */
const MAX_WAVE_DELAY_MS = 30_000;

/** A file that is never finished, such as a busy log, is synced as it is after a wait that doubles each time. */
const FIRST_HOLD_MS = 5000;
const MAX_HOLD_MS = 300_000;

export interface Scope {
  /** Undefined for all. */
  changedFolders: string[] | undefined;
  heldBack: string[];
}

export class Backlog {
  #folders: Set<string> | undefined = new Set();
  /** The removal of one of these is only the end of a temporary file. */
  readonly #made = new Set<string>();
  readonly #heldUntilMs = new Map<string, number>();
  readonly #lastHoldMs = new Map<string, number>();
  #due: { atMs: number; latestMs: number } | undefined;
  #wave = { removals: 0, lastAtMs: -Infinity };

  /** Infinity if there is nothing to do. */
  get dueAtMs(): number {
    let dueAtMs = this.#due?.atMs ?? Infinity;
    for (const untilMs of this.#heldUntilMs.values()) dueAtMs = Math.min(dueAtMs, untilMs);
    if (!this.#isInWave) return dueAtMs;
    return Math.min(Math.max(dueAtMs, this.#wave.lastAtMs + AFTER_WAVE_MS), dueAtMs + MAX_WAVE_DELAY_MS);
  }

  note({ path, kind, isUnfinished }: TreeChange, nowMs: number): void {
    if (kind === 'made') this.#made.add(path);
    if (isUnfinished) return this.#hold(path, nowMs);
    this.#heldUntilMs.delete(path);
    this.#lastHoldMs.delete(path);
    const isLoss = kind === 'removed' && !this.#made.has(path);
    if (isLoss) this.#countRemoval(nowMs);
    this.owe(this.#isInWave && isLoss ? undefined : [parentPath(path)]);
    this.#runAfter(isLoss ? AFTER_REMOVAL_MS : GATHER_MS, nowMs);
  }

  /** Asks for a sync of the folders, or of everything. */
  add(folders: string[] | undefined, nowMs: number): void {
    this.owe(folders);
    this.#runAfter(GATHER_MS, nowMs);
  }

  /** Adds to the next sync, and asks for none. */
  owe(folders: string[] | undefined): void {
    if (!folders) this.#folders = undefined;
    else for (const folder of folders) this.#folders?.add(folder);
  }

  take(nowMs: number): Scope {
    for (const [path, untilMs] of this.#heldUntilMs)
      if (untilMs <= nowMs && this.#heldUntilMs.delete(path)) this.owe([parentPath(path)]);
    const changedFolders = this.#folders && [...this.#folders];
    this.#folders = new Set();
    this.#made.clear();
    this.#due = undefined;
    return { changedFolders, heldBack: [...this.#heldUntilMs.keys()] };
  }

  get #isInWave(): boolean {
    return this.#wave.removals >= WAVE_REMOVALS;
  }

  #countRemoval(nowMs: number): void {
    const earlier = nowMs - this.#wave.lastAtMs < WAVE_GAP_MS ? this.#wave.removals : 0;
    this.#wave = { removals: earlier + 1, lastAtMs: nowMs };
  }

  #hold(path: string, nowMs: number): void {
    if (this.#heldUntilMs.has(path)) return;
    const lastMs = this.#lastHoldMs.get(path);
    const holdMs = lastMs === undefined ? FIRST_HOLD_MS : Math.min(2 * lastMs, MAX_HOLD_MS);
    this.#lastHoldMs.set(path, holdMs);
    this.#heldUntilMs.set(path, nowMs + holdMs);
  }

  #runAfter(quietMs: number, nowMs: number): void {
    const { atMs = 0, latestMs = nowMs + MAX_DELAY_MS } = this.#due ?? {};
    this.#due = { atMs: Math.min(latestMs, Math.max(atMs, nowMs + quietMs)), latestMs };
  }
}
