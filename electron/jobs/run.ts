// The work behind each kind of request.
import { baseName, childOf, nameOf, parentOf, type Location } from '../volumes/location';
import { handles } from './budget';
import { forEachSource, removeTree } from './delete';
import type { Job } from './job';
import { refuseBadName } from './names';
import { runTransfer, type Inheritance, type Surroundings } from './transfer';
import type { Trash } from './trash';
import { purge, putInTrash, restore } from './trash-jobs';
import type { JobRequest, JobSnapshot } from './types';
import { undo, type UndoStep } from './undo';

export interface Circumstances extends Surroundings, Inheritance {
  trash: Trash;
  /** For an undo, those of the job to be undone. */
  undoSteps: UndoStep[];
}

async function makeFolder(job: Job, target: Location, { resolve }: Surroundings): Promise<void> {
  refuseBadName('make the folder', target, baseName(target.path));
  const { volume, path } = await resolve(target);
  await handles.run(1, () => volume.mkdir(path));
  job.remember({ kind: 'made-folder', target });
  job.tally.summary.results.push(target);
  job.tally.succeed('directory');
}

/** Gives what a retry should do, if that is less than the whole request. */
export async function run(job: Job, circumstances: Circumstances): Promise<JobRequest | undefined> {
  const { request } = job;
  const { resolve, trash } = circumstances;
  switch (request.kind) {
    case 'copy':
    case 'move':
      return { ...request, items: await runTransfer(job, request, circumstances, circumstances) };
    case 'delete':
      return {
        ...request,
        sources: await forEachSource(job, request.sources, resolve, (place) => removeTree(job, place)),
      };
    case 'trash':
      return {
        ...request,
        sources: await forEachSource(job, request.sources, resolve, (place) => putInTrash(job, trash, place)),
      };
    case 'purge':
      return {
        ...request,
        sources: await forEachSource(job, request.sources, resolve, (place) => purge(job, trash, place)),
      };
    case 'restore':
      return { ...request, sources: await restore(job, request, circumstances) };
    case 'rename': {
      const { source, name } = request;
      refuseBadName('rename', source, name);
      const items = name === nameOf(source) ? [] : [{ source, target: childOf(parentOf(source), name) }];
      await runTransfer(job, { kind: 'move', items, onConflict: 'fail' }, circumstances, { continues: false });
      return undefined;
    }
    case 'mkdir':
      await makeFolder(job, request.target, circumstances);
      return undefined;
    case 'undo':
      await undo(job, circumstances.undoSteps, circumstances, circumstances.continues);
      return undefined;
  }
}

export function subjectOf(request: Exclude<JobRequest, { kind: 'undo' }>): JobSnapshot['subject'] {
  if ('items' in request) {
    const [first] = request.items;
    return { first: first?.source, count: request.items.length, destination: first && parentOf(first.target) };
  }
  const named = 'sources' in request ? request.sources : ['source' in request ? request.source : request.target];
  return { first: named[0], count: named.length, destination: undefined };
}
