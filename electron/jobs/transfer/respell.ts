// Renaming `a.txt` to `A.txt`, which a host that ignores case takes for a conflict.
import { hasCode } from '../../base/errors';
import { isSameName, withoutCtime, type Version } from '../../base/identity';
import type { Slot } from '../../volumes/folder';
import { sameLocation } from '../../volumes/location';
import { newTag } from '../../volumes/temporary-names';
import { handles } from '../work/budget';

/** Whether the target is only another spelling of the source: it answers to a lookup, yet is not in the listing. */
export async function isRespelling(source: Slot, target: Slot): Promise<boolean> {
  const mayBe =
    source.name !== target.name &&
    sameLocation(source.folder.location, target.folder.location) &&
    isSameName(source.name, target.name, 'any-host');
  if (!mayBe || !(await target.folder.look(target.name))) return false;
  const unseen = new Set([source.name, target.name]);
  await handles.run(1, async () => {
    for await (const { entries } of target.folder.list()) for (const { name } of entries) unseen.delete(name);
  });
  return unseen.size > 0;
}

/** No step replaces anything, so the data is safe whatever the host makes of the two names. */
export async function respell({ folder, name }: Slot, seen: Version, to: Slot): Promise<void> {
  const expected = withoutCtime(seen);
  try {
    await folder.rename(name, expected, to);
    return;
  } catch (error) {
    if (!hasCode(error, 'EEXIST')) throw error;
  }
  const aside = `renaming-${newTag()}`;
  await folder.rename(name, expected, { folder, name: aside });
  try {
    await folder.rename(aside, expected, to);
  } catch (error) {
    await folder.rename(aside, expected, { folder, name });
    throw error;
  }
}
