// What an open file must look like, so that it can be recognised when it has to be opened again by name.
//
// An inode number proves little: a Linux host gives a freed one to the next new file, and a Windows host tells none.
// So the file must also be as it was last seen through one of its handles, or as our own changes since have left it.
// Those move its times by an unknown amount. In their place stand its exact size and the bytes that were last written.
// Another file can have those too, so it is seen again soon after each change.
import { changeBetween, isSameFile, isUnchanged, withoutCtime, type Version } from '../../base/identity';
import { SharedLock } from '../../base/semaphore';
import type { ObjectInfo } from '../../shfl/structures';
import { versionOf } from '../attributes';
import type { Outcome } from './handle-table';

const SAMPLE_BYTES = 4096;
/** More than one, because overlapping writes may be answered in another order than they were carried out. */
const SAMPLES_KEPT = 4;

/** What a change does to a file. An append has no offset until the host tells it. */
export type Effect =
  | { kind: 'write'; offset: number | undefined; data: Buffer }
  | { kind: 'copy'; offset: number; lengthBytes: number }
  | { kind: 'resize'; sizeBytes: number }
  | { kind: 'attributes' };

export interface Sample {
  offset: number;
  bytes: Buffer;
  /** Where the whole write ended. */
  end: number;
}

/** A state that the file may be in. Of its samples, if it has any, one must be found. */
interface State {
  leastBytes: number;
  mostBytes: number;
  samples: Sample[];
}

const touches = ({ offset, bytes }: Sample, start: number, end: number): boolean =>
  offset < end && offset + bytes.length > start;

/** Those left when a range is lost. If it takes one, that may have been the only one that no write had covered. */
function samplesOutside(samples: Sample[], start: number, end: number): Sample[] {
  const left = samples.filter((sample) => !touches(sample, start, end));
  if (left.length === samples.length) return left;
  return left.filter((sample) =>
    samples.every((other) => other === sample || !touches(sample, other.offset, other.end)),
  );
}

function after({ leastBytes, mostBytes, samples }: State, effect: Effect, isCertain: boolean): State {
  switch (effect.kind) {
    case 'write': {
      const offset = effect.offset ?? mostBytes;
      const end = offset + effect.data.length;
      const bytes = Buffer.from(effect.data.subarray(0, SAMPLE_BYTES));
      const earlier = isCertain ? samples.slice(0, SAMPLES_KEPT - 1) : [];
      const sizes = { leastBytes: Math.max(leastBytes, end), mostBytes: Math.max(mostBytes, end) };
      return { ...sizes, samples: [{ offset, bytes, end }, ...earlier] };
    }
    case 'copy': {
      // It stops early at the end of its source.
      const end = effect.offset + effect.lengthBytes;
      const sizes = { leastBytes: Math.max(leastBytes, isCertain ? end : 0), mostBytes: Math.max(mostBytes, end) };
      return { ...sizes, samples: samplesOutside(samples, effect.offset, end) };
    }
    case 'resize':
      return {
        leastBytes: effect.sizeBytes,
        mostBytes: effect.sizeBytes,
        samples: samplesOutside(samples, effect.sizeBytes, Infinity),
      };
    case 'attributes':
      return { leastBytes, mostBytes, samples };
  }
}

const stateOf = ({ size }: ObjectInfo): State => ({ leastBytes: size, mostBytes: size, samples: [] });

/** Either time may lie in the future, but hardly both. */
const earlierTimeOf = ({ mtime, ctime }: ObjectInfo): bigint => (mtime < ctime ? mtime : ctime);

/** One for all the handles of a file. */
export class Trail {
  /** The host's mode, as last seen. */
  mode: number;
  #seen: Version;
  #seenStatus: Pick<ObjectInfo, 'mode' | 'links'>;
  /** Where the changes that were answered since then have led. */
  #state: State;
  #isChanged = false;
  /** A write sets the mtime to the host's present, which is no earlier. Undefined once we may have set it ourselves. */
  #earliestMtimeNs: bigint | undefined;
  /** Where each change without an answer would have led. */
  #unanswered: State[] = [];
  /** Shared by changes in flight. A proof waits for them, as it must know what they did. */
  readonly #lock = new SharedLock();
  #changesInFlight = 0;
  /** Counts the starts of changes and the sightings, either of which outdates an answer that is on its way. */
  #events = 0;

  constructor(info: ObjectInfo) {
    this.mode = info.mode;
    this.#seen = versionOf(info);
    this.#seenStatus = info;
    this.#earliestMtimeNs = earlierTimeOf(info);
    this.#state = stateOf(info);
  }

  /** Whether we have changed it since it was last seen. */
  get hasMoved(): boolean {
    return this.#isChanged || this.#unanswered.length > 0 || this.#changesInFlight > 0;
  }

  isAsSeen(info: ObjectInfo): boolean {
    return !this.#isChanged && isUnchanged(this.#seen, versionOf(info));
  }

  /** For a rename or an unlink of our own. */
  forgetCtime(): void {
    this.#seen = withoutCtime(this.#seen);
  }

  /** Runs a call that asks a handle for the file's attributes. */
  async look(call: () => Promise<Outcome<ObjectInfo>>): Promise<Outcome<ObjectInfo>> {
    const eventsBefore = this.#changesInFlight === 0 ? this.#events : undefined;
    const outcome = await call();
    if (outcome.is === 'done' && eventsBefore === this.#events) this.#see(outcome.result);
    return outcome;
  }

  /** Runs a call that changes the file. `effectOf` gives what it did, or with no result what it may have done. */
  change<T>(
    call: () => Promise<Outcome<T>>,
    effectOf: (result?: T) => Effect | undefined,
    infoOf?: (result: T) => ObjectInfo,
  ): Promise<Outcome<T>> {
    return this.#lock.shared(async () => {
      const isFirst = this.#changesInFlight++ === 0;
      const eventsBefore = ++this.#events;
      const outcome = await call().finally(() => this.#changesInFlight--);
      if (outcome.is === 'unknown') this.#add(effectOf(), false);
      if (outcome.is !== 'done') return outcome;
      this.#add(effectOf(outcome.result), true);
      const info = infoOf?.(outcome.result);
      if (info) this.mode = info.mode;
      if (info && isFirst && eventsBefore === this.#events) this.#see(info);
      return outcome;
    });
  }

  /** Runs `work` while no change is in flight. */
  whileUnchanging<T>(work: () => Promise<T>): Promise<T> {
    return this.#lock.exclusive(work);
  }

  /** Whether `info` is of this file. It must have been asked for within the same `whileUnchanging`. */
  async recognises(info: ObjectInfo, holds: (sample: Sample) => Promise<boolean>): Promise<boolean> {
    const isRecognised = this.isAsSeen(info) || this.#hasOnlyNewStatus(info) || (await this.#explains(info, holds));
    if (isRecognised) this.#see(info);
    return isRecognised;
  }

  /** A `chmod` or `ln` on the host accounts for a new ctime. One without a reason may be a stranger's, its mtime forged. */
  #hasOnlyNewStatus(info: ObjectInfo): boolean {
    const { mode, links } = this.#seenStatus;
    const hasReason = info.mode !== mode || info.links !== links;
    return hasReason && !this.#isChanged && changeBetween(this.#seen, versionOf(info)) === 'touched';
  }

  async #explains(info: ObjectInfo, holds: (sample: Sample) => Promise<boolean>): Promise<boolean> {
    if (!isSameFile(this.#seen, versionOf(info))) return false;
    if (this.#earliestMtimeNs !== undefined && info.mtime < this.#earliestMtimeNs) return false;
    for (const { leastBytes, mostBytes, samples } of [...(this.#isChanged ? [this.#state] : []), ...this.#unanswered]) {
      if (info.size < leastBytes || info.size > mostBytes) continue;
      if (samples.length === 0) return true;
      for (const sample of samples) if (await holds(sample)) return true;
    }
    return false;
  }

  #add(effect: Effect | undefined, isCertain: boolean): void {
    if (!effect) return;
    if (effect.kind === 'attributes') this.#earliestMtimeNs = undefined;
    if (!isCertain) return void this.#unanswered.push(after(this.#state, effect, false));
    this.#state = after(this.#state, effect, true);
    this.#isChanged = true;
    // The file cannot be shorter than an answered change has made it.
    const reachesFurther = ({ mostBytes }: State) => mostBytes >= this.#state.mostBytes;
    this.#unanswered = this.#unanswered.filter(reachesFurther);
  }

  #see(info: ObjectInfo): void {
    this.#events++;
    this.mode = info.mode;
    this.#seen = versionOf(info);
    this.#seenStatus = info;
    this.#earliestMtimeNs = earlierTimeOf(info);
    this.#state = stateOf(info);
    this.#isChanged = false;
    this.#unanswered = [];
  }
}
