// Undo moves things back without ever replacing, and deletes only what can be had again from its original.
import { hasCode, ignoring } from '../base/errors';
import { formatLocation, parentOf, sameLocation, type Location } from '../volumes/location';
import type { FileInfo, Place, Resolve } from '../volumes/volume';
import { forEachSource } from './delete';
import { freshly, lstatIfPresent } from './identity';
import { refusal, type Job } from './job';
import { haveSameBytes } from './pieces';
import { runTransfer, type Surroundings } from './transfer';
import type { Trash } from './trash';
import { makeFolders } from './trash-can';
import { restore } from './trash-jobs';

export type UndoStep =
  | { kind: 'copied'; source: Location; target: Location; mtimeNs: bigint | undefined }
  | { kind: 'linked'; target: Location; linkTarget: string }
  | { kind: 'made-folder'; target: Location }
  | { kind: 'replaced'; target: Location }
  | { kind: 'moved'; from: Location; to: Location }
  /** The source of a merge, once it was empty. */
  | { kind: 'removed-folder'; source: Location }
  | { kind: 'trashed'; original: Location; stored: Location };

type Made = Extract<UndoStep, { target: Location }>;

const CHANGED = 'It has changed since it was made.';

/** Why the entry must stay, if it must. */
async function reasonToKeep(
  job: Job,
  step: Made,
  place: Place,
  stat: FileInfo,
  resolve: Resolve,
): Promise<string | undefined> {
  switch (step.kind) {
    case 'replaced':
      return 'The copy replaced an older file, which cannot be brought back.';
    case 'made-folder':
      return stat.type === 'directory' ? undefined : CHANGED;
    case 'linked':
      return stat.type === 'symlink' && (await place.volume.readlink(place.path)) === step.linkTarget
        ? undefined
        : CHANGED;
    case 'copied': {
      if (stat.type !== 'file' || stat.mtimeNs !== (step.mtimeNs ?? stat.mtimeNs)) return CHANGED;
      const source = freshly(await resolve(step.source));
      const original = await source.volume.lstat(source.path).catch(ignoring('ENOENT', 'ENOTDIR'));
      if (original?.type !== 'file') return `Its original, ${formatLocation(step.source)}, is gone.`;
      if (!(await haveSameBytes(job, source, place)))
        return `It or its original, ${formatLocation(step.source)}, has changed since.`;
      // Comparing a large file takes a while.
      return (await place.volume.lstat(place.path)).ctimeNs === stat.ctimeNs ? undefined : CHANGED;
    }
  }
}

async function unmake(job: Job, step: Made, resolve: Resolve): Promise<void> {
  const place = freshly(await resolve(step.target));
  const { volume, path } = place;
  const kept = (cause: string) =>
    refusal('EPERM', 'remove', place, cause, 'It was kept; delete it yourself if you want it gone.');
  await job.attempt(place, async () => {
    const stat = await lstatIfPresent(place);
    if (!stat) return true;
    const cause = await reasonToKeep(job, step, place, stat, resolve);
    if (cause !== undefined) throw kept(cause);
    const remove = (): Promise<void> => (stat.type === 'directory' ? volume.rmdir(path) : volume.unlink(path));
    const isGone = await job.persist(place, remove).catch((error: unknown) => {
      throw hasCode(error, 'ENOTEMPTY') ? kept('It is not empty.') : error;
    });
    if (isGone) job.tally.succeed(stat.type, stat.type === 'file' ? stat.sizeBytes : 0);
    return isGone;
  });
  job.tally.doneEntries++;
}

/** `isRepeat`: an earlier undo may have done some of the steps. */
export async function undo(
  job: Job,
  steps: UndoStep[],
  surroundings: Surroundings & { trash: Trash },
  isRepeat: boolean,
): Promise<void> {
  const { resolve, trash } = surroundings;

  const made = steps.filter((step) => 'target' in step);
  job.tally.totalEntries += made.length;
  await job.lanes.each(
    made.filter(({ kind }) => kind !== 'made-folder'),
    (step) => unmake(job, step, resolve),
  );
  for (const step of made.filter(({ kind }) => kind === 'made-folder').reverse()) await unmake(job, step, resolve);

  const items = steps.flatMap((step) => (step.kind === 'moved' ? [{ source: step.to, target: step.from }] : []));
  const emptied = steps.flatMap((step) => (step.kind === 'removed-folder' ? [step.source] : []));
  const homes = new Map(
    [...emptied, ...items.map(({ target }) => parentOf(target))].map((home) => [formatLocation(home), home]),
  );
  for (const home of homes.values()) await makeFolders(freshly(await resolve(home)));
  // A folder that moved only in part is still there to merge with.
  if (items.length > 0)
    await runTransfer(job, { kind: 'move', items, onConflict: 'fail' }, surroundings, { continues: true });

  const sources: Location[] = [];
  for (const { stored, original } of steps.filter((step) => step.kind === 'trashed')) {
    await forEachSource(job, [stored], resolve, async (place) => {
      if (isRepeat && !(await lstatIfPresent(freshly(place)))) return true;
      // The trash may have been emptied, and the name given to something else.
      if (!sameLocation((await trash.describe(place)).original, original)) {
        throw refusal(
          'ENOENT',
          'restore',
          await resolve(original),
          'It is no longer in the trash.',
          'It cannot be brought back.',
        );
      }
      sources.push(stored);
      return true;
    });
  }
  await restore(job, { sources, onConflict: 'fail' }, surroundings);
}
