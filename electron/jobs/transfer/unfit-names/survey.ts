// Finding, in the plans of a transfer, the names that the target would refuse or alter. It calls no volume.
import { setImmediate } from 'node:timers/promises';
import { objectionTo, type Naming, type Objection } from '../../../base/name-limits';
import { childOf, keyOnAnyHost, type Location } from '../../../volumes/location';
import type { FileType } from '../../../volumes/volume';
import type { PlanEntries, PlanEntry } from '../../plan/plan-entries';
import { Reservations } from '../../work/new-names';

const NAMES_PER_TURN = 20_000;

/** An item with its plan, under the name that it is asked to have. */
export interface PlannedItem {
  entry: PlanEntry;
  source: Location;
  into: Location;
  name: string;
  naming: Naming;
}

export interface Misfit extends Omit<PlannedItem, 'entry'> {
  type: FileType;
  objection: Objection;
  /** The other names that the job brings to `into`, from whichever source. */
  reserved: Reservations;
  /** The nearest folder above it that is a misfit too. */
  within: Misfit | undefined;
}

function* allOf(entries: PlanEntries): Generator<PlanEntry> {
  yield* entries.leaves();
  yield* entries.subfolders;
}

/** A folder comes before what is in it. */
export async function findMisfits(items: PlannedItem[]): Promise<Misfit[]> {
  const misfits: Misfit[] = [];
  const reservations = new Map<string, Reservations>();
  const arrivals: { into: Location; naming: Naming; names: () => Iterable<{ name: string }> }[] = [];
  let nameCount = 0;

  function examine({ entry, ...item }: PlannedItem, within: Misfit | undefined): Misfit | undefined {
    const objection = objectionTo(item.name, item.naming);
    if (!objection) return within;
    const reserved = reservations.get(keyOnAnyHost(item.into)) ?? new Reservations();
    reservations.set(keyOnAnyHost(item.into), reserved);
    const misfit = { ...item, type: entry.type, objection, reserved, within };
    misfits.push(misfit);
    return misfit;
  }

  async function visit(item: PlannedItem, outer: Misfit | undefined): Promise<void> {
    const within = examine(item, outer);
    const entries = item.entry.folder?.entries;
    if (!entries) return;
    const { naming } = item;
    const into = item.name === '.' ? item.into : childOf(item.into, item.name);
    arrivals.push({ into, naming, names: () => allOf(entries) });
    for (const entry of allOf(entries)) {
      const { name } = entry;
      if (entry.folder || objectionTo(name, naming))
        await visit({ entry, source: childOf(item.source, name), into, name, naming }, within);
      if (++nameCount % NAMES_PER_TURN === 0) await setImmediate();
    }
  }

  for (const item of items) {
    arrivals.push({ into: item.into, naming: item.naming, names: () => [item] });
    await visit(item, undefined);
  }
  for (const { into, naming, names } of misfits.length > 0 ? arrivals : []) {
    const reserved = reservations.get(keyOnAnyHost(into));
    if (reserved) for (const { name } of names()) if (!objectionTo(name, naming)) reserved.add(name);
  }
  return misfits;
}
