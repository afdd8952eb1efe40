// Settling a conflict, of which both folders have both versions. It is done in one folder, and the sync does the rest.
import { FsError, ignoring, stated } from '../../base/errors';
import type { Explanation } from '../../base/explain';
import { baseName, normalizePath } from '../../base/paths';
import type { SyncConflict } from '../../jobs/sync/types';
import type { JobRequest } from '../../jobs/types';
import { formatLocation, type Location } from '../../volumes/location';
import { lstatIfPresent } from '../../volumes/volume';
import type { Workspace } from '../workspace';
import type { ConflictChoice, PairSettings } from './types';

/** In the guest if the pair has a folder there, since that has a trash and needs no host. */
export function versionsOf(
  { left, right }: PairSettings,
  { path, keptAs }: SyncConflict,
): Record<'current' | 'other', Location> {
  const top = right.share === null && left.share !== null ? right : left;
  const inTop = (inner: string) => ({ share: top.share, path: normalizePath(top.path + inner) });
  return { current: inTop(path), other: inTop(keptAs) };
}

async function exists({ resolve }: Workspace, location: Location): Promise<boolean> {
  return (await lstatIfPresent(await resolve(location)).catch(ignoring('ENOTDIR'))) !== undefined;
}

/** The user may settle it with any program, by taking the second name away. */
export const isSettled = (workspace: Workspace, settings: PairSettings, conflict: SyncConflict): Promise<boolean> =>
  exists(workspace, versionsOf(settings, conflict).other).then(
    (isThere) => !isThere,
    () => false,
  );

/** The version that is not wanted goes to the trash, by jobs that the user can undo. Gives what went wrong, if anything. */
export async function settleConflict(
  workspace: Workspace,
  settings: PairSettings,
  conflict: SyncConflict,
  choice: Exclude<ConflictChoice, 'both'>,
): Promise<Explanation | undefined> {
  const versions = versionsOf(settings, conflict);
  const { current, other } = versions;
  if (!(await exists(workspace, versions[choice]))) {
    const reason = stated('That version is no longer there.', 'Look at the folder.');
    throw new FsError('ENOENT', { operation: 'keep', path: formatLocation(versions[choice]), reason });
  }
  const unwanted = choice === 'current' ? other : current;
  const steps: JobRequest[] = (await exists(workspace, unwanted)) ? [{ kind: 'trash', sources: [unwanted] }] : [];
  if (choice === 'other') steps.push({ kind: 'rename', source: other, name: baseName(current.path) });
  for (const step of steps) {
    const [failure] = (await workspace.jobs.finished(workspace.jobs.add(step))).summary?.failures ?? [];
    if (failure) return failure;
  }
  return undefined;
}
