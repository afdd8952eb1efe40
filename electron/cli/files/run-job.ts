// Gives a command's work to the job queue, and reports how it went.
import type { Workspace } from '../../app/workspace';
import { FsError, stated, type Errno } from '../../base/errors';
import type { JobRequest, Summary } from '../../jobs/types';
import { formatLocation, nameOf } from '../../volumes/location';
import { showProgress } from '../output/progress-bar';
import { note, reportProblems } from '../output/terminal';
import { EXIT } from '../process/exit-status';
import { goingOn } from './each-operand';
import type { Operand } from './operand';

export const needsRecursive = (operation: string, { text }: Operand) =>
  new FsError('EISDIR', {
    operation,
    path: text,
    reason: stated('It is a folder.', 'Add -r to include all that is in it.'),
  });

/** Leaves out what the conflict policy skipped, which was asked for. */
const passedOver = (summary: Summary | undefined) => summary?.skipped.filter(({ code }) => code !== 'EEXIST') ?? [];

export function reportSummary(summary: Summary): void {
  const { failures, failedCount, renamed, renamedCount, unfitNames } = summary;
  for (const { source, name } of renamed) note(`${formatLocation(source)} arrived as “${name}”.`);
  if (renamedCount > renamed.length) note(`${renamedCount - renamed.length} more entries were renamed.`);
  for (const { path, cause } of passedOver(summary)) note(`Skipped ${path ?? 'an entry'}. ${cause}`);
  for (const { summary: what, cause } of summary.warnings) note(`${what} ${cause}`);
  for (const { source, cause } of unfitNames.length > 1 ? unfitNames : []) note(`${formatLocation(source)}: ${cause}`);
  reportProblems(failures);
  if (failedCount > failures.length) note(`${failedCount - failures.length} more entries failed.`);
  const [unfit] = unfitNames;
  if (unfit)
    note(`With --replace-names, “${nameOf(unfit.target)}” becomes “${unfit.proposal}”, and likewise any others.`);
}

/** A failure with one of the `excused` codes is neither reported nor counted. */
export async function runJob({ jobs }: Workspace, request: JobRequest, excused: Errno[] = []): Promise<number> {
  const id = jobs.add(request);
  const eraseBar = showProgress(() => jobs.snapshot(id)?.progress);
  const { state, summary } = await jobs.finished(id);
  eraseBar();
  if (!summary) return state === 'done' ? EXIT.success : EXIT.failure;
  const failures = summary.failures.filter(({ code }) => !excused.some((each) => each === code));
  const failedCount = summary.failedCount - (summary.failures.length - failures.length);
  reportSummary({ ...summary, failures, failedCount });
  const isExcused = state === 'failed' && summary.failedCount > 0 && failedCount === 0;
  const leftBehind = request.kind === 'move' && passedOver(summary).length > 0;
  return (state === 'done' || isExcused) && !leftBehind ? EXIT.success : EXIT.failure;
}

/** Runs one job on the items of the operands that are sound. One that is not is reported, and does not stop the rest. */
export async function runOnEach<T>(
  workspace: Workspace,
  texts: string[],
  toItems: (text: string) => Promise<T[]>,
  toRequest: (items: T[]) => JobRequest,
  excused?: Errno[],
): Promise<number> {
  const prepared: T[][] = [];
  const status = await goingOn(texts, async (text) => {
    prepared.push(await toItems(text));
    return EXIT.success;
  });
  const items = prepared.flat();
  return items.length > 0 ? Math.max(status, await runJob(workspace, toRequest(items), excused)) : status;
}
