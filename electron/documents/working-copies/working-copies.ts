// All working copies. They outlast a run, because the program that has one open may: what it saves while Gangway is
// not running goes to the share at the next start.
import { systemClock, type Clock } from '../../base/clock';
import { FsError, stated, toFsError } from '../../base/errors';
import { formatLocation, type Location } from '../../volumes/location';
import { childPlace, type Place, type Volume } from '../../volumes/volume';
import type { Fingerprint } from '../contents';
import { namesIn } from '../stored';
import type { CopyState, CopySurroundings } from './copied-file';
import { removeIfUnfinished } from './copy-folder';
import { nameInCopy, survey, type Fetching } from './fetching';
import { WorkingCopy } from './working-copy';

/** Looking, unlike watching, sees a save however it was made, and asks only the guest's disk. */
const LOOK_INTERVAL_MS = 500;
const KEPT_FOR_MS = 7 * 24 * 60 * 60 * 1000;

/** It tells of the file that most needs attention or, if there is none, of the first thing that was handed out. */
export interface CopySummary {
  id: string;
  /** The path within the copy. */
  name: string;
  location: Location;
  /** Where it lies on the guest's disk. */
  path: string;
  isFolder: boolean;
  state: CopyState;
  /** How many things were handed out together. */
  rootCount: number;
  isOneFile: boolean;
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
      if (name.startsWith('copy-') && (await removeIfUnfinished(home).catch(report))) continue;
      const copy = await WorkingCopy.load(home, this.#around);
      if (!copy) continue;
      const isOld = Date.now() - copy.usedAtMs > KEPT_FOR_MS;
      if (!(isOld && (await copy.isBackedByShare()) && (await copy.removeIfSent().catch(report)))) this.#add(copy);
    }
  }

  /** Gives the paths to hand to a program, once the copies are whole. */
  async open(locations: Location[], how: Fetching = {}): Promise<string[]> {
    const { naming } = this.#folder.volume.capabilities;
    // Results of a search may share a name. The second of each name goes into a second copy, and so on.
    const groups: Location[][] = [];
    const counts = new Map<string, number>();
    const slots = locations.map((location) => {
      const name = nameInCopy(location, naming);
      const group = counts.get(name) ?? 0;
      counts.set(name, group + 1);
      (groups[group] ??= []).push(location);
      return { group, name };
    });
    const copies: WorkingCopy[] = [];
    for (const roots of groups) copies.push(await this.#copyOf(roots, how));
    return slots.flatMap(({ group, name }) => copies[group]?.placeOf(name).path ?? []);
  }

  list(): CopySummary[] {
    return [...this.#copies].flatMap((copy) => {
      const { id, roots, unsent, isOneFile, usedAtMs } = copy;
      const subject = unsent?.entry ?? roots[0];
      if (!subject) return [];
      const { name, location } = subject;
      const state = unsent?.state ?? { kind: 'sent' };
      const idle = usedAtMs < this.#startedAtMs && !unsent;
      const { path } = copy.placeOf(name);
      return {
        id,
        name,
        location,
        path,
        isFolder: !copy.hasFile(name),
        state,
        rootCount: roots.length,
        isOneFile,
        idle,
      };
    });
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

  /** Tries again with each save that could not be sent. Never rejects. */
  async retry(): Promise<void> {
    await Promise.all(Array.from(this.#copies, (copy) => copy.retry()));
  }

  close(): Promise<void> {
    this.#isClosed = true;
    this.#stopLooking?.();
    return this.flush();
  }

  async #copyOf(roots: Location[], how: Fetching): Promise<WorkingCopy> {
    const originals = await survey(roots, this.#around.resolve, this.#folder.volume.capabilities.naming, how);
    const wanted = new Set(roots.map(formatLocation));
    const latest = [...this.#copies]
      .sort((a, b) => b.usedAtMs - a.usedAtMs)
      .find(
        ({ roots }) =>
          roots.length === wanted.size && roots.every(({ location }) => wanted.has(formatLocation(location))),
      );
    // A stale copy is left as it is: were it refreshed, a program that still shows the old text could save over the new.
    const copy = (await latest?.reuse(originals)) ? latest : undefined;
    return this.#add(copy ?? (await WorkingCopy.fetch(this.#folder, originals, this.#around, how)));
  }

  #add(copy: WorkingCopy): WorkingCopy {
    this.#copies.add(copy);
    this.#around.onChange();
    this.#lookSoon();
    return copy;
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
