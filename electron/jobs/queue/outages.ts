// A copy or a move of the window outlasts its host. It waits, and then goes on as a retry would: from its journal, as
// far as the disks bear that out. A delete does not, since to repeat it would be to ask anew.
import { systemClock } from '../../base/clock';
import { parentOf, type Location } from '../../volumes/location';
import type { JobRequest, TransferRequest } from '../types';
import { isHostAway } from '../work/failures';
import type { Job, Stop } from '../work/job';
import { run, type Circumstances } from './run';

const LOOK_INTERVAL_MS = 1000;

/** Not a share that the user has closed, nor a mount of some other program's. */
const mayPass = (stopped: Stop | undefined): boolean =>
  typeof stopped === 'object' && (stopped.reason?.kind === 'connection-lost' || stopped.reason?.kind === 'share-gone');

const isTransfer = (request: JobRequest): request is TransferRequest => 'items' in request;

/** Any other failure is for the job to meet and report. */
async function isInReach({ resolve }: Job, { items }: TransferRequest): Promise<boolean> {
  const folders = new Map<string | null, Location>();
  for (const { source, target } of items) for (const end of [source, target]) folders.set(end.share, parentOf(end));
  try {
    for (const folder of folders.values()) await resolve(folder).then(({ volume, path }) => volume.fresh.stat(path));
    return true;
  } catch (error) {
    return !isHostAway(error);
  }
}

/** False if the job is stopped first. */
function awaitHost(job: Job, request: TransferRequest): Promise<boolean> {
  const look = async (): Promise<void> => {
    if (!job.awaitsHost) return;
    if (await isInReach(job, request)) job.endOutage();
    else lookSoon();
  };
  const lookSoon = () => systemClock.after(LOOK_INTERVAL_MS, () => void look());
  lookSoon();
  return job.waitOutOutage();
}

/** Gives what a retry should do. It throws nothing: failures go to the job. */
export async function runThroughOutages(job: Job, first: Circumstances): Promise<JobRequest> {
  const mayWait = job.isInteractive && isTransfer(job.request) && job.request.onConflict === 'ask';
  for (let [request, circumstances] = [job.request, first]; ; circumstances = { ...first, journal: undefined }) {
    const leftover = (await run(job, request, circumstances).catch((error: unknown) => job.fail(error))) ?? request;
    await job.named.close();
    if (!mayWait || !mayPass(job.stopped) || !isTransfer(leftover) || !(await awaitHost(job, leftover)))
      return leftover;
    // A copy meets its earlier work again, and counts it. What a move has done is gone from its source.
    if (leftover.kind === 'move') request = leftover;
    job.startOver({ keepsCounts: leftover.kind === 'move' });
  }
}
