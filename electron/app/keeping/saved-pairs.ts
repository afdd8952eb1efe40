// The pairs that the window keeps in sync. Changes to them run one at a time, and are stored before they take effect.
import { randomUUID } from 'node:crypto';
import { systemClock } from '../../base/clock';
import { FsError, stated } from '../../base/errors';
import type { Explanation } from '../../base/explain';
import { Mutex } from '../../base/mutex';
import { allFinished } from '../../base/semaphore';
import { findTops, overlapByPath } from '../../jobs/compare/tops';
import { opposite, SIDES } from '../../jobs/compare/types';
import { missing } from '../../jobs/work/failures';
import { formatLocation, sameLocation } from '../../volumes/location';
import type { Workspace } from '../workspace';
import { pairKey } from './pair-key';
import { PairStore } from './pair-store';
import { SavedPair, type PairParts } from './saved-pair';
import type { ConflictChoice, PairSettings, PairView } from './types';

const TELL_EVERY_MS = 100;

const refusal = (cause: string, remedy: string): FsError =>
  new FsError('EINVAL', { operation: 'save the pair', reason: stated(cause, remedy) });

export class SavedPairs {
  readonly #parts: PairParts;
  readonly #pairs = new Map<string, SavedPair>();
  readonly #listeners = new Set<(pairs: PairView[]) => void>();
  readonly #changes = new Mutex();
  #willTell = false;
  #isClosed = false;

  /** Reads them, and starts those that are not paused. */
  constructor(workspace: Workspace) {
    const store = new PairStore(workspace.folders, workspace.setup.onNotice);
    this.#parts = { workspace, store, onChange: () => this.#tellSoon() };
    void this.#change(async () => {
      for (const { stored, record } of await store.read())
        if (stored.key === pairKey(workspace.host, stored.settings))
          this.#pairs.set(stored.id, new SavedPair(this.#parts, stored, record));
    });
  }

  /** Tells of them once they have been read, and at each change. */
  watch(listener: (pairs: PairView[]) => void): () => void {
    this.#listeners.add(listener);
    void this.#changes.idle().then(() => this.#tellSoon());
    return () => this.#listeners.delete(listener);
  }

  named(id: string): SavedPair {
    const pair = this.#pairs.get(id);
    if (pair) return pair;
    throw new FsError('ENOENT', {
      operation: 'find the pair',
      reason: stated('It has been removed.', 'Add it again.'),
    });
  }

  /** Adds a pair, or changes the one with the id. Gives its id. */
  async save(settings: PairSettings, id?: string): Promise<string> {
    const { workspace, store } = this.#parts;
    const key = pairKey(workspace.host, settings);
    // The rest of a pair can be changed while its host is away.
    if (id === undefined || this.named(id).stored.key !== key) await this.#requireFolders(settings);
    return this.#change(async () => {
      const pair = id === undefined ? undefined : this.named(id);
      if ([...this.#pairs.values()].some((other) => other !== pair && other.stored.key === key))
        throw refusal('These two folders are a pair already.', 'Edit that pair instead.');
      const stored = { id: id ?? randomUUID(), key, isPaused: pair?.stored.isPaused ?? false, settings };
      await store.save(stored);
      if (pair) {
        await pair.stop();
        if (pair.stored.key !== key) await pair.forgetPast();
        else if (!sameLocation(pair.stored.settings.left, settings.left)) await pair.mirrorPast();
        pair.stored = stored;
      } else this.#pairs.set(stored.id, new SavedPair(this.#parts, stored, { conflicts: [] }));
      return stored.id;
    });
  }

  /** Both folders stay as they are. */
  remove(id: string): Promise<void> {
    return this.#change(async () => {
      const pair = this.named(id);
      await this.#parts.store.remove(id);
      this.#pairs.delete(id);
      await pair.stop();
      await pair.forgetPast();
    });
  }

  setPaused(id: string, isPaused: boolean): Promise<void> {
    return this.#change(() => this.#setPaused(this.named(id), isPaused));
  }

  /** Pauses the pair, or its next run would sync the same entries again. Gives what could not be taken back. */
  undo(id: string, runId: string): Promise<Explanation[]> {
    return this.#change(async () => {
      const pair = this.named(id);
      pair.requireUndoable(runId);
      await this.#setPaused(pair, true);
      return pair.undo(runId);
    });
  }

  settle(id: string, keptAs: string[], choice: ConflictChoice): Promise<Explanation | undefined> {
    return this.named(id)
      .settle(keptAs, choice)
      .finally(() => this.#tellSoon());
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await allFinished([...this.#pairs.values()].map((pair) => pair.stop()));
  }

  /** A pause holds for this run of the window even if it cannot be stored, as on a full disk. */
  async #setPaused(pair: SavedPair, isPaused: boolean): Promise<void> {
    pair.stored = { ...pair.stored, isPaused };
    this.#tellSoon();
    await allFinished([this.#parts.store.save(pair.stored), ...(isPaused ? [pair.stop()] : [])]);
  }

  /** Catches the usual mistakes while the dialog is open. Each run makes sure for itself. */
  async #requireFolders(settings: PairSettings): Promise<void> {
    const tops = await findTops(this.#parts.workspace.resolve, settings);
    if (overlapByPath(tops))
      throw refusal('The two folders are the same, or one lies in the other.', 'Choose two that are apart.');
    for (const side of SIDES) {
      const { location, capabilities, isMissing } = tops[side];
      const isTarget = ['both', `to-${side}`].includes(settings.direction);
      if (isMissing && (!isTarget || tops[opposite(side)].isMissing)) throw missing('find', location);
      if (isTarget && capabilities.readOnly)
        throw refusal(`${formatLocation(location)} is read-only.`, 'Sync one way, from that folder.');
    }
  }

  #change<T>(work: () => Promise<T>): Promise<T> {
    return this.#changes.run(() =>
      work().finally(() => {
        if (!this.#isClosed) for (const pair of this.#pairs.values()) pair.start();
        this.#tellSoon();
      }),
    );
  }

  #tellSoon(): void {
    if (this.#willTell) return;
    this.#willTell = true;
    systemClock.after(TELL_EVERY_MS, () => {
      this.#willTell = false;
      const views = [...this.#pairs.values()].map(({ view }) => view);
      for (const listener of this.#listeners) listener(views);
    });
  }
}
