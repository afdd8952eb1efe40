// Gives a command's work to the job queue, and reports how it went.
import type { Workspace } from '../../app/workspace';
import { FsError, stated } from '../../base/errors';
import type { JobRequest, Summary } from '../../jobs/types';
import { formatLocation, nameOf } from '../../volumes/location';
import { showProgress } from '../output/progress-bar';
import { note, reportError, reportProblems } from '../output/terminal';
import { EXIT } from '../process/exit-status';
import { findOperand, type Operand } from './operand';

export const needsRecursive = (operation: string, { text }: Operand) =>
  new FsError('EISDIR', {
    operation,
    path: text,
    reason: stated('It is a folder.', 'Add -r to include all that is in it.'),
  });

/** Leaves out what the conflict policy skipped, which was asked for. */
const passedOver = (summary: Summary | undefined) => summary?.skipped.filter(({ code }) => code !== 'EEXIST') ?? [];

function reportSummary(summary: Summary): void {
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

export async function runJob({ jobs }: Workspace, request: JobRequest): Promise<number> {
  const id = jobs.add(request);
  const eraseBar = showProgress(() => jobs.snapshot(id)?.progress);
  const { state, summary } = await jobs.finished(id);
  eraseBar();
  if (summary) reportSummary(summary);
  const leftBehind = request.kind === 'move' && passedOver(summary).length > 0;
  return state === 'done' && !leftBehind ? EXIT.success : EXIT.failure;
}

/** Runs one job on the operands that are sound. One that is not is reported, and does not stop the rest. */
export async function runOnEach<T>(
  workspace: Workspace,
  texts: string[],
  prepare: (operand: Operand) => Promise<T>,
  toRequest: (prepared: T[]) => JobRequest,
): Promise<number> {
  const prepared: T[] = [];
  for (const text of texts) {
    await findOperand(workspace, text)
      .then(prepare)
      .then((item) => prepared.push(item), reportError);
  }
  const status = prepared.length > 0 ? await runJob(workspace, toRequest(prepared)) : EXIT.failure;
  return prepared.length < texts.length ? EXIT.failure : status;
}
