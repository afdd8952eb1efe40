// Comparing two folders. It changes neither, and stores nothing.
//
// Glossary
//   side        Left or right. A one-way sync has a source and a target, and either may be on the left.
//   top         A side's folder, as it was named.
//   difference  An entry that the two sides do not have alike.
//   agreement   The two versions of an entry that were last known to hold the same (agreed/).
import { systemClock } from '../../base/clock';
import type { Folder } from '../../volumes/folder';
import type { Resolve } from '../../volumes/volume';
import { HALTED, refusal } from '../work/failures';
import { Job } from '../work/job';
import { AgreedState, type SyncHome } from './agreed/agreed-state';
import type { Branch, Comparison, Node } from './comparison';
import { enterAnchor, findTops, type Top } from './tops';
import { onBoth, opposite, SIDES } from './types';
import type { Both, CompareProgress, CompareRequest, Difference } from './types';
import { Walk } from './walk';

const PROGRESS_INTERVAL_MS = 100;

export interface CompareOptions {
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: CompareProgress) => void) | undefined;
}

const nameOf = ({ left, right }: Node): string => (left ?? right)?.name ?? '';

function flatten({ nodes }: Branch, into: Difference[]): Difference[] {
  for (const { difference, inner } of nodes.sort((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1))) {
    const count = difference ? into.push(difference) : into.length;
    if (inner) flatten(inner, into);
    if (difference && difference.kind !== 'respelt') difference.innerCount = into.length - count;
  }
  return into;
}

/** A sync makes a missing target. Two-way, only the last sync shows that a missing left side is not a slip. */
function refuseMissing({ direction }: CompareRequest, tops: Both<Top>, state: AgreedState): void {
  for (const side of SIDES) {
    const isTarget = direction === `to-${side}` || (direction === 'both' && (side === 'right' || state.exists));
    if (!tops[side].isMissing || (isTarget && !tops[opposite(side)].isMissing)) continue;
    const remedy = 'Check its name, and that its disk is mounted.';
    throw refusal('ENOENT', 'compare', tops[side].location, 'The folder is missing.', remedy);
  }
}

interface Basis {
  tops: Both<Top>;
  state: AgreedState;
  home: SyncHome;
}

async function walkTops(job: Job, request: CompareRequest, basis: Basis, lost: Comparison['lost']) {
  const { tops, state, home } = basis;
  if (lost.length > 0) state.startAfresh();
  const [hadEntries, startedAtMs] = [!state.root.isEmpty, Date.now()];
  const walk = new Walk(job, { ...request, hasPast: state.exists && lost.length === 0 }, tops, home.ownPaths);
  const folders: Both<Folder | undefined> = { left: undefined, right: undefined };
  try {
    for (const side of SIDES) if (!tops[side].isMissing) folders[side] = await enterAnchor(job.resolve, tops[side]);
    const root = await job.tally.whileCounting(() => walk.from(folders, state.root));
    const [locations, differences] = [onBoth((side) => tops[side].location), flatten(root, [])];
    const comparison: Comparison = {
      ...walk.findings,
      tops: locations,
      differences,
      lost,
      hadEntries,
      basis: { tops, state, root, startedAtMs },
    };
    return { comparison, renewedSides: SIDES.filter((side) => walk.renewals[side].endangers(differences)) };
  } finally {
    for (const side of SIDES) await folders[side]?.close();
  }
}

/** The `state` has been loaded. It takes in what is found to be equal, in memory. */
export async function compareTops(job: Job, request: CompareRequest, basis: Basis): Promise<Comparison> {
  const { tops, state } = basis;
  refuseMissing(request, tops, state);
  const lost: Comparison['lost'] = [];
  for (const side of state.exists ? SIDES : []) {
    const { isMissing, anchor } = tops[side];
    if (isMissing || state.isReplaced(side, anchor.info)) lost.push({ side, how: isMissing ? 'missing' : 'replaced' });
  }
  const { comparison, renewedSides } = await walkTops(job, request, basis, lost);
  if (request.direction !== 'both' || renewedSides.length === 0) return comparison;
  for (const side of renewedSides) lost.push({ side, how: 'replaced' });
  job.tally.totalEntries = 0;
  return (await walkTops(job, request, basis, lost)).comparison;
}

/** Outside the queue: it changes nothing, so there is nothing to wait for, retry or undo. */
export async function compare(
  resolve: Resolve,
  home: SyncHome,
  request: CompareRequest,
  { signal, onProgress }: CompareOptions,
): Promise<Comparison> {
  const job = new Job(
    { ...request, kind: 'sync', direction: 'both' },
    { resolve, interactive: false },
    () => undefined,
  );
  const stop = () => job.stop('cancelled');
  let endReports: (() => void) | undefined;
  const reportSoon = (): void => {
    endReports = systemClock.after(PROGRESS_INTERVAL_MS, () => {
      const { totalEntries, current } = job.tally.progress(systemClock.nowMs(), true);
      onProgress?.({ entryCount: totalEntries, current });
      reportSoon();
    });
  };
  if (signal?.aborted) throw HALTED;
  signal?.addEventListener('abort', stop);
  if (onProgress) reportSoon();
  try {
    const tops = await findTops(resolve, request);
    const state = new AgreedState(home, tops);
    // A mere comparison can do without a state that it cannot read. No sync can.
    await state.load().catch((error: unknown) => (request.direction ? Promise.reject(error as Error) : undefined));
    return await compareTops(job, request, { tops, state, home });
  } finally {
    endReports?.();
    signal?.removeEventListener('abort', stop);
  }
}
