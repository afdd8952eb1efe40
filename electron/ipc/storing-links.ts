// The answer to a refused link that turns on the option mfsymlinks, while the job waits.
import type { Workspace } from '../app/workspace';
import { FsError, stated } from '../base/errors';
import type { Answer } from '../jobs/types';
import { editOptions } from '../settings/option-form';
import { parseMountOptions } from '../vboxsf/options/parse';

async function turnOnStoredLinks({ mounts, settings, setup }: Workspace, share: string): Promise<void> {
  const options = editOptions((await settings.share(share)).options, { mfsymlinks: true });
  if (parseMountOptions(options, setup.options ?? '').mfSymlinks) return mounts.apply(share, options);
  const reason = stated('Gangway was started with -o nomfsymlinks.', 'Start it without that option.');
  throw new FsError('EINVAL', { operation: 'turn on mfsymlinks for', path: `${share}:`, reason });
}

/** The job is answered even if that fails. It is then refused again, and asks what else to do. */
export async function answerByStoringLinks(workspace: Workspace, jobId: string, answer: Answer): Promise<void> {
  const question = workspace.jobs.snapshot(jobId)?.question;
  if (question?.id !== answer.questionId || question.kind !== 'link' || question.targetShare === null) return;
  try {
    await turnOnStoredLinks(workspace, question.targetShare);
  } finally {
    // Other links have been refused meanwhile, and wait to ask the same.
    workspace.jobs.answer(jobId, { ...answer, applyToAll: true });
  }
}
