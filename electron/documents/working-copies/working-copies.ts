// All working copies. They outlast a run, because the program that has one open may: what it saves while Gangway is
// not running goes to the share at the next start.
import { join } from 'node:path';
import { systemClock, type Clock } from '../../base/clock';
import { FsError, stated } from '../../base/errors';
import { sameLocation, type Location } from '../../volumes/location';
import { namesIn } from '../stored';
import { WorkingCopy, type CopyState, type CopySurroundings, type Fetching } from './working-copy';

/** Looking, unlike watching, sees a save however it was made, and costs one `stat` on the guest's disk. */
export const LOOK_INTERVAL_MS = 500;
export const KEPT_FOR_MS = 7 * 24 * 60 * 60 * 1000;

export interface CopySummary {
  id: string;
  location: Location;
  /** Where the copy lies on the guest's disk. */
  path: string;
  state: CopyState;
  /** Not opened or saved since Gangway started. */
  idle: boolean;
}

export class WorkingCopies {
  private readonly copies = new Set<WorkingCopy>();
  private readonly listeners = new Set<() => void>();
  private readonly around: CopySurroundings;
  private readonly startedAtMs = Date.now();
  private stopLooking: (() => void) | undefined;
  private isClosed = false;

  constructor(
    private readonly folder: string,
    around: Omit<CopySurroundings, 'onChange'>,
    private readonly clock: Clock = systemClock,
  ) {
    this.around = { ...around, onChange: () => this.listeners.forEach((listener) => listener()) };
  }

  /** Takes up the copies of earlier runs, and clears away those that are old and hold nothing of their own. */
  async restore(): Promise<void> {
    for (const name of await namesIn(this.folder)) {
      const copy = await WorkingCopy.load(join(this.folder, name), this.around);
      if (!copy) continue;
      const isOld = Date.now() - copy.usedAtMs > KEPT_FOR_MS;
      if (isOld && !(await copy.holdsUnsentWork())) await copy.remove();
      else this.add(copy);
    }
  }

  /** Gives the path of a copy to hand to a program. */
  async open(location: Location, how: Fetching = {}): Promise<string> {
    const latest = [...this.copies]
      .sort((a, b) => b.usedAtMs - a.usedAtMs)
      .find((copy) => sameLocation(copy.location, location));
    // A stale copy is left as it is: were it refreshed, a program that still shows the old text could save over the new.
    const copy =
      latest && (await latest.standsForFile())
        ? latest
        : await WorkingCopy.fetch(this.folder, location, this.around, how);
    if (copy === latest) await copy.note();
    this.add(copy);
    return copy.place.path;
  }

  list(): CopySummary[] {
    return Array.from(this.copies, ({ id, location, place, state, usedAtMs }) => ({
      id,
      location,
      path: place.path,
      state,
      idle: usedAtMs < this.startedAtMs && state.kind === 'sent',
    }));
  }

  onChange(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  named(id: string): WorkingCopy {
    const copy = [...this.copies].find((candidate) => candidate.id === id);
    if (copy) return copy;
    const reason = stated('It has been removed.', 'Open the file again.');
    throw new FsError('ENOENT', { operation: 'find the working copy', reason });
  }

  /** Unless told to `discard` it, work that has not reached the share keeps the copy. Says whether it is gone. */
  async remove(id: string, { discard }: { discard: boolean }): Promise<boolean> {
    const copy = this.named(id);
    if (!discard) await copy.sendIfSaved();
    if (!discard && (await copy.holdsUnsentWork())) return false;
    this.copies.delete(copy);
    this.around.onChange();
    await copy.remove();
    return true;
  }

  /** Sends what has been saved, without waiting for the next look. */
  async flush(): Promise<void> {
    await Promise.all(Array.from(this.copies, (copy) => copy.sendIfSaved()));
  }

  close(): Promise<void> {
    this.isClosed = true;
    this.stopLooking?.();
    return this.flush();
  }

  private add(copy: WorkingCopy): void {
    this.copies.add(copy);
    this.around.onChange();
    this.lookSoon();
  }

  private lookSoon(): void {
    if (this.isClosed || this.copies.size === 0) return;
    this.stopLooking ??= this.clock.after(LOOK_INTERVAL_MS, () => {
      this.stopLooking = undefined;
      for (const copy of this.copies) void copy.look();
      this.lookSoon();
    });
  }
}
