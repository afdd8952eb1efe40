// How jobs are put into words.
import { nameOf, parentOf, type Location } from '../../electron/ipc/contract/location';
import { groupProblems } from '../../electron/ipc/contract/problem-groups';
import type {
  InterruptedJob,
  JobKind,
  JobSnapshot,
  JobState,
  Progress,
  Question,
  Summary,
} from '../../electron/ipc/contract/transfers';
import { placeName } from '../browser/place-name';
import { formatCount, formatDuration, formatName, formatNumber, formatSize } from '../core/format';
import type { Explanation } from '../core/ipc';
import { usePlaces } from '../sidebar/places';

interface Verb {
  /** As in “Undo Copy”. */
  noun: string;
  infinitive: string;
  going: string;
  gone: string;
  /** Follows the object. */
  tail?: string;
}

const VERBS: Record<JobKind, Verb> = {
  copy: { noun: 'Copy', infinitive: 'copy', going: 'Copying', gone: 'Copied' },
  move: { noun: 'Move', infinitive: 'move', going: 'Moving', gone: 'Moved' },
  rename: { noun: 'Rename', infinitive: 'rename', going: 'Renaming', gone: 'Renamed' },
  'rename-several': { noun: 'Rename', infinitive: 'rename', going: 'Renaming', gone: 'Renamed' },
  mkdir: { noun: 'New Folder', infinitive: 'make', going: 'Making', gone: 'Made' },
  delete: { noun: 'Delete', infinitive: 'delete', going: 'Deleting', gone: 'Deleted' },
  trash: { noun: 'Move to Trash', infinitive: 'move', going: 'Moving', gone: 'Moved', tail: 'to the trash' },
  restore: { noun: 'Restore', infinitive: 'restore', going: 'Restoring', gone: 'Restored' },
  purge: { noun: 'Delete', infinitive: 'delete', going: 'Deleting', gone: 'Deleted', tail: 'from the trash' },
  sync: { noun: 'Sync', infinitive: 'synchronise', going: 'Synchronising', gone: 'Synchronised' },
  undo: { noun: 'Undo', infinitive: 'undo the change to', going: 'Undoing the change to', gone: 'Undid the change to' },
};

export const quoted = (location: Location): string => `“${formatName(nameOf(location))}”`;

export const folderLabel = (folder: Location): string => formatName(usePlaces().labelOf(folder));

/** `“a.txt”`, `3 items` */
export const itemsLabel = (first: Location | undefined, count: number): string =>
  first && count === 1 ? quoted(first) : formatCount(count, 'item');

export const nounOf = (kind: JobKind): string => VERBS[kind].noun;

function objectOf({ kind, subject: { first, count, destination } }: Pick<JobSnapshot, 'kind' | 'subject'>): string {
  if (kind === 'sync' && first && destination)
    return `${placeName(first, [destination])} with ${placeName(destination, [first])}`;
  const where = destination && kind !== 'undo' ? `to ${placeName(destination)}` : VERBS[kind].tail;
  return [itemsLabel(first, count), where].filter(Boolean).join(' ');
}

const entriesDone = ({ files, folders, links }: Summary): number => files + folders + links;

export function titleOf(job: JobSnapshot): string {
  const { infinitive, going, gone } = VERBS[job.kind];
  const { state, summary } = job;
  if (!summary) return `${going} ${objectOf(job)}`;
  if (state === 'cancelled') return `Stopped ${going.toLowerCase()} ${objectOf(job)}`;
  const didSome = entriesDone(summary) > 0;
  if (state === 'failed')
    return didSome
      ? `Could not finish ${going.toLowerCase()} ${objectOf(job)}`
      : `Could not ${infinitive} ${objectOf(job)}`;
  return didSome || summary.skippedCount + summary.excludedCount === 0
    ? `${gone} ${objectOf(job)}`
    : `Skipped ${going.toLowerCase()} ${objectOf(job)}`;
}

export function titleOfInterrupted({ request }: InterruptedJob): string {
  if (request.kind === 'rename-several')
    return `Renaming ${formatCount(request.renames.length, 'item')} in ${placeName(request.folder)} was interrupted`;
  const { kind, items } = request;
  const [first] = items;
  const subject = { first: first?.source, count: items.length, destination: first && parentOf(first.target) };
  return `${VERBS[kind].going} ${objectOf({ kind, subject })} was interrupted`;
}

export function titleOfQuestion(question: Question): string {
  switch (question.kind) {
    case 'conflict': {
      const [source, target] = [question.source.location, question.target.location];
      return `${quoted(target)} already exists in ${placeName(parentOf(target), [parentOf(source)])}`;
    }
    case 'name':
      return `${quoted(question.target)} needs another name`;
    case 'link':
      return `The link ${quoted(question.source)} cannot be made there`;
    case 'busy':
      return `${quoted(question.location)} ${question.problem.code === 'ENOTEMPTY' ? 'is not empty' : 'is in use'}`;
  }
}

/** From 0 to 1. Undefined while the total is not known. */
export function fractionOf({
  counting,
  doneBytes,
  totalBytes,
  doneEntries,
  totalEntries,
}: Progress): number | undefined {
  if (counting || totalEntries === 0) return undefined;
  return totalBytes > 0 ? doneBytes / totalBytes : doneEntries / totalEntries;
}

const listOf = (parts: (string | false)[], separator = ' · '): string => parts.filter(Boolean).join(separator);

const HALTS: Partial<Record<JobState, string>> = {
  paused: 'Paused',
  asking: 'Waiting for your answer',
  disconnected: 'Disconnected',
};

function describeProgress({ state, progress }: JobSnapshot): string {
  const { counting, doneBytes, totalBytes, doneEntries, totalEntries, bytesPerSecond, remainingMs } = progress;
  if (state === 'queued') return 'Waiting for other transfers';
  const halt = HALTS[state] ?? false;
  if (totalEntries === 0) return halt || 'Preparing…';
  if (counting) return listOf([halt || 'Counting…', formatCount(totalEntries, 'item'), formatSize(totalBytes)]);
  return listOf([
    halt,
    totalBytes > 0 && `${formatSize(doneBytes)} of ${formatSize(totalBytes)}`,
    `${formatNumber(doneEntries)} of ${formatCount(totalEntries, 'item')}`,
    bytesPerSecond > 0 && `${formatSize(bytesPerSecond)}/s`,
    remainingMs !== undefined && `${formatDuration(remainingMs)} left`,
  ]);
}

/** The commonest failure, told once. */
export function mainFailureOf({ failures }: Summary): Pick<Explanation, 'summary' | 'cause' | 'remedy'> | undefined {
  const [group] = groupProblems(failures);
  if (!group) return undefined;
  const [first, ...others] = group.problems;
  if (others.length === 0) return first;
  return { ...first, summary: `${first.summary} Likewise ${formatCount(others.length, 'other item')}.` };
}

/** Whether anything went otherwise than asked. */
export const hasDetails = ({ failedCount, skippedCount, renamedCount, warnings }: Summary): boolean =>
  failedCount + skippedCount + renamedCount + warnings.length > 0;

const describeSync = ({ copiedCount, removedCount, conflicts }: NonNullable<Summary['sync']>): string =>
  listOf([
    copiedCount > 0 && `${formatNumber(copiedCount)} copied`,
    removedCount > 0 && `${formatNumber(removedCount)} removed`,
    conflicts.length > 0 && formatCount(conflicts.length, 'conflict'),
  ]);

function describeSummary(summary: Summary): string {
  const { files, folders, links, bytes, renamedCount, excludedCount, skippedCount, failedCount, warnings } = summary;
  const counts = Object.entries({ file: files, folder: folders, link: links });
  const done = summary.sync
    ? describeSync(summary.sync)
    : listOf(
        counts.map(([what, count]) => count > 0 && formatCount(count, what)),
        ', ',
      );
  // Each conflict of a sync is among the warnings too.
  const warningCount = warnings.length - (summary.sync?.conflicts.length ?? 0);
  return (
    listOf([
      done,
      bytes > 0 && formatSize(bytes),
      renamedCount > 0 && `${formatNumber(renamedCount)} renamed`,
      excludedCount > 0 && `${formatNumber(excludedCount)} left out`,
      skippedCount > 0 && `${formatNumber(skippedCount)} skipped`,
      failedCount > 0 && `${formatNumber(failedCount)} failed`,
      warningCount > 0 && formatCount(warningCount, 'warning'),
    ]) || 'Nothing was changed'
  );
}

export const detailOf = (job: JobSnapshot): string =>
  job.summary ? describeSummary(job.summary) : describeProgress(job);
