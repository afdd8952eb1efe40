// The preview may be out of date, so the job judges all names again before it changes any.
import { nameKey, withoutCtime } from '../../base/identity';
import { byNameKey, faultsOf, whyForbidden, type Rename } from '../../base/new-names';
import type { Folder } from '../../volumes/folder';
import { childOf } from '../../volumes/location';
import type { Redone } from '../journal/redone';
import type { RenamingEntry } from '../journal/renaming';
import { missing, refusal } from '../work/failures';
import type { Job } from '../work/job';
import { refuseBadName } from '../work/names';
import { findFolderRules } from './folder-rules';

const REMEDY = 'Nothing was renamed. Choose other names.';

/** Undefined if anything speaks against any of the renames. The job then has a failure for each. */
export async function prepare(job: Job, folder: Folder, renames: Rename[], redone: Redone | undefined) {
  const at = (name: string) => childOf(folder.location, name);
  for (const { name } of renames) refuseBadName('rename', folder.location, name);
  const names = renames.map(({ name }) => name);
  const rules = await findFolderRules(folder, names);
  const given = byNameKey(names, rules);
  if (given.size < names.length)
    throw refusal('EINVAL', 'rename entries of', folder.location, 'One of them is named twice.', REMEDY);

  const found = new Map<Rename, RenamingEntry>();
  const taken: string[] = [];
  const unexamined = await job.eachItem(renames, async (rename) => {
    const { name, newName } = rename;
    const seen = await folder.look(name);
    if (!seen) throw missing('rename', at(name));
    const step = redone?.stepBetween({ folder, name }, { folder, name: newName });
    if (step) redone?.refuseStranger('rename', step, seen);
    const mayBeTaken = !whyForbidden(newName, rules.naming) && !given.has(nameKey(newName, rules.nameRule));
    if (mayBeTaken && (await folder.look(newName))) taken.push(newName);
    return !!found.set(rename, { oldName: name, newName, name, seen: withoutCtime(seen) });
  });

  const faults = faultsOf(renames, byNameKey(taken, rules), rules);
  renames.forEach(({ name, newName }, index) => {
    const fault = faults[index];
    if (!fault) return;
    const code = fault.kind === 'clash' ? 'EEXIST' : 'EINVAL';
    job.fail(refusal(code, 'rename', at(name), `It cannot be called “${newName}”. ${fault.cause}`, REMEDY));
  });
  return unexamined.length > 0 || faults.some(Boolean) ? undefined : renames.flatMap((one) => found.get(one) ?? []);
}
