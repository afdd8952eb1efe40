// The two renames that a sync makes: of a version that gives way in a conflict, and of a name that was spelt anew.
import { FsError } from '../../base/errors';
import { withoutCtime, type Version } from '../../base/identity';
import { extensionOf, fitName, type Naming } from '../../base/name-limits';
import { formatSlot, locationOfSlot } from '../../volumes/folder';
import { SIDES, type Both, type Found, type Side } from '../compare/types';
import { respell } from '../transfer/respell';
import { slotOf, type Site, type Work } from './work';

const MAX_CONFLICT_COPIES = 10_000;

/** A folder keeps its name, and of two files the newer. */
export function sideThatGivesWay({ left, right }: Both<Found>): Side {
  if (left.info.type === 'directory' || right.info.type === 'directory')
    return left.info.type === 'directory' ? 'right' : 'left';
  return left.info.mtimeNs < right.info.mtimeNs ? 'left' : 'right';
}

/** `notes (conflict).txt`, then `notes (conflict 2).txt`. */
function conflictName(name: string, number: number, namings: Naming[]): string {
  const extension = extensionOf(name);
  const ending = ` (conflict${number > 1 ? ` ${number}` : ''})${extension}`;
  const fit = (stem: string, naming: Naming) => fitName(stem, ending, naming).slice(0, -ending.length);
  return namings.reduce(fit, name.slice(0, name.length - extension.length)) + ending;
}

/** One that is free on both sides just now. */
export async function freeConflictName(site: Site, name: string): Promise<string> {
  const folders = SIDES.map((side) => slotOf(site, side, name).folder);
  const namings = folders.map(({ capabilities }) => capabilities.naming);
  for (let number = 1; number <= MAX_CONFLICT_COPIES; number++) {
    const candidate = conflictName(name, number, namings);
    let isFree = true;
    for (const folder of folders) isFree &&= !(await folder.look(candidate));
    if (isFree) return candidate;
  }
  throw new FsError('EEXIST', { operation: 'find a free name for', path: formatSlot(slotOf(site, 'left', name)) });
}

/** It replaces nothing. */
export async function rename(
  { transfer: { job, journal } }: Work,
  site: Site,
  {
    side,
    name,
    version,
    to,
    isRespelling,
  }: { side: Side; name: string; version: Version; to: string; isRespelling: boolean },
): Promise<void> {
  const [source, target] = [slotOf(site, side, name), slotOf(site, side, to)];
  journal.steps.add({
    ...{ source: locationOfSlot(source), target: locationOfSlot(target), askedName: to },
    ...{ action: 'create', by: 'renaming', was: version, is: withoutCtime(version) },
    ...{ sourceMode: 0, targetMode: undefined },
  });
  await (isRespelling ? respell(source, version, target) : source.folder.rename(name, version, target));
  job.hasChangedSomething = true;
  site.given[side] = to;
}
