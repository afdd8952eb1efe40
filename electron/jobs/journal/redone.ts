// What a job did before it was undone. A redo is that job again, which takes these steps for the user's answers, as far
// as the disks are as they were then. About anything else it asks.
import { isSameFile, isUnchanged, mayBeOfOneType, type Version } from '../../base/identity';
import { locationOfSlot, type Folder, type Slot } from '../../volumes/folder';
import { formatLocation, sameLocation, type Location } from '../../volumes/location';
import type { Step } from './step';
import type { StepIndex, StepLog } from './step-log';
import { refusal } from '../work/failures';

export class Redone {
  readonly #indexes = new WeakMap<Folder, StepIndex>();
  readonly #merged = new Set<string>();
  readonly #followsRedo: boolean;

  /** If it `followsRedo`, that one may have made the entries anew. */
  constructor(
    readonly steps: StepLog,
    followsRedo: boolean,
  ) {
    this.#followsRedo = followsRedo;
    for (const { action, target } of this.all()) if (action === 'merge') this.#merged.add(formatLocation(target));
  }

  *all(): Generator<Step> {
    for (const folderSteps of this.steps.byFolder('outermost-first')) yield* folderSteps;
  }

  stepBetween(source: Slot, target: Slot): Step | undefined {
    const index = this.#indexes.get(target.folder) ?? this.steps.into(target.folder.location);
    this.#indexes.set(target.folder, index);
    return index.named(target.name).find((step) => sameLocation(step.source, locationOfSlot(source)));
  }

  hasMergedInto(folder: Location): boolean {
    return this.#merged.has(formatLocation(folder));
  }

  /**
   * As for undo, a file that has been saved over is still the user's document, and another folder is not theirs. But
   * nobody has asked for a file's new contents to go to the trash.
   */
  refuseStranger(operation: string, { source, was, by, action }: Step, now: Version): void {
    const isRemade = this.#followsRedo || by === 'copying' || action === 'merge';
    const isSame =
      now.type === 'file' && operation === 'trash'
        ? isUnchanged({ ...was, hostId: undefined, btimeNs: undefined, ctimeNs: undefined }, now)
        : mayBeOfOneType(was, now) && (now.type !== 'directory' || isRemade || isSameFile(was, now));
    if (isSame) return;
    throw refusal('ESTALE', operation, source, 'It has changed since this was undone.', 'It was left as it is.');
  }
}
