// All working copies. They outlast a run, because the program that has one open may: what it saves while Gangway is
// not running goes to the share at the next start.
import { systemClock, type Clock } from '../../base/clock';
import { FsError, stated, toFsError } from '../../base/errors';
import { sameLocation, type Location } from '../../volumes/location';
import { childPlace, type Place, type Volume } from '../../volumes/volume';
import type { Fingerprint } from '../contents';
import { namesIn } from '../stored';
import { removeIfUnfinished } from './copy-folder';
import { WorkingCopy, type CopyState, type CopySurroundings, type Fetching } from './working-copy';

/** Looking, unlike watching, sees a save however it was made, and costs one `stat` on the guest's disk. */
const LOOK_INTERVAL_MS = 500;
const KEPT_FOR_MS = 7 * 24 * 60 * 60 * 1000;

export interface CopySummary {
  id: string;
  location: Location;
  /** Where the copy lies on the guest's disk. */
  path: string;
  state: CopyState;
  /** Not opened or saved since Gangway started. */
  idle: boolean;
}

interface Removal {
  /** Takes the unsent work that the last refusal found. */
  discard: boolean;
  /** Contents of the copy that the user has seen, and does not want. */
  givingUp?: Fingerprint | undefined;
}

export class WorkingCopies {
  readonly #folder: Place;
  readonly #around: CopySurroundings;
  readonly #clock: Clock;
  readonly #copies = new Set<WorkingCopy>();
  readonly #listeners = new Set<() => void>();
  readonly #startedAtMs = Date.now();
  #stopLooking: (() => void) | undefined;
  #isClosed = false;

  constructor(
    folder: string,
    { local, ...around }: Omit<CopySurroundings, 'onChange'> & { local: Volume },
    clock: Clock = systemClock,
  ) {
    this.#folder = { volume: local, path: folder };
    this.#around = { ...around, onChange: () => this.#listeners.forEach((listener) => listener()) };
    this.#clock = clock;
  }

  /** Takes up the copies of earlier runs, and clears away those that are old and hold nothing of their own. */
  async restore(): Promise<void> {
    for (const name of await namesIn(this.#folder.path)) {
      const home = childPlace(this.#folder, name);
      const report = (error: unknown) =>
        this.#around.onNotice(toFsError(error, { operation: 'clear away', path: home.path }));
      const copy = await WorkingCopy.load(home, this.#around);
      if (copy) {
        const isOld = Date.now() - copy.usedAtMs > KEPT_FOR_MS;
        if (!(isOld && (await copy.isBackedByShare()) && (await copy.removeIfSent().catch(report)))) this.#add(copy);
      } else if (name.startsWith('copy-')) await removeIfUnfinished(home).catch(report);
    }
  }

  /** Gives the path of a copy to hand to a program. */
  async open(location: Location, how: Fetching = {}): Promise<string> {
    const latest = [...this.#copies]
      .sort((a, b) => b.usedAtMs - a.usedAtMs)
      .find((copy) => sameLocation(copy.location, location));
    if (latest && (await latest.reuse())) {
      this.#around.onChange();
      return latest.place.path;
    }
    // A stale copy is left as it is: were it refreshed, a program that still shows the old text could save over the new.
    const copy = await WorkingCopy.fetch(this.#folder, location, this.#around, how);
    this.#add(copy);
    return copy.place.path;
  }

  list(): CopySummary[] {
    return Array.from(this.#copies, ({ id, location, place, state, usedAtMs }) => ({
      id,
      location,
      path: place.path,
      state,
      idle: usedAtMs < this.#startedAtMs && state.kind === 'sent',
    }));
  }

  onChange(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  named(id: string): WorkingCopy {
    const copy = [...this.#copies].find((candidate) => candidate.id === id);
    if (copy) return copy;
    const reason = stated('It has been removed.', 'Open the file again.');
    throw new FsError('ENOENT', { operation: 'find the working copy', reason });
  }

  /** Says whether the copy is gone. Work that has not reached the share keeps it, unless the user has given that up. */
  async remove(id: string, { discard, givingUp }: Removal): Promise<boolean> {
    const copy = this.named(id);
    if (!discard) await copy.sendIfSaved();
    if (!(await (discard ? copy.discard() : copy.removeIfSent(givingUp)))) return false;
    this.#copies.delete(copy);
    this.#around.onChange();
    return true;
  }

  /** Sends what has been saved, without waiting for the next look. */
  async flush(): Promise<void> {
    await Promise.all(Array.from(this.#copies, (copy) => copy.sendIfSaved()));
  }

  close(): Promise<void> {
    this.#isClosed = true;
    this.#stopLooking?.();
    return this.flush();
  }

  #add(copy: WorkingCopy): void {
    this.#copies.add(copy);
    this.#around.onChange();
    this.#lookSoon();
  }

  #lookSoon(): void {
    if (this.#isClosed || this.#copies.size === 0) return;
    this.#stopLooking ??= this.#clock.after(LOOK_INTERVAL_MS, () => {
      this.#stopLooking = undefined;
      for (const copy of this.#copies) void copy.look();
      this.#lookSoon();
    });
  }
}
