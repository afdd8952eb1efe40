import { createInterface } from 'node:readline/promises';
import type { Workspace } from '../../app/workspace';
import type { SafetyStop } from '../../jobs/compare/types';
import { describeStop } from '../../jobs/sync/stop-words';
import type { Change, SyncOutcome, SyncRequest } from '../../jobs/sync/types';
import type { Summary } from '../../jobs/types';
import { showProgress } from '../output/progress-bar';
import { note, printJson, printLines } from '../output/terminal';
import { EXIT } from '../process/exit-status';
import { findBoth, formatEntry, type DiffFlags } from './diff';
import { reportSummary } from './run-job';

export interface SyncFlags extends DiffFlags {
  twoWay?: boolean;
  delete?: boolean;
  dryRun?: boolean;
  force?: boolean;
  watch?: boolean;
}

const WORDS: Record<Change['action'], string> = {
  'copy-to-left': 'copy to left',
  'copy-to-right': 'copy to right',
  'remove-left': 'remove left',
  'remove-right': 'remove right',
  'keep-both': 'keep both',
};

export async function prepareSync(
  workspace: Workspace,
  source: string,
  destination: string,
  flags: SyncFlags,
): Promise<SyncRequest> {
  return {
    kind: 'sync',
    ...(await findBoth(workspace, source, destination)),
    direction: flags.twoWay ? 'both' : 'to-right',
    deletesExtras: flags.delete,
    checksum: flags.checksum,
    exclude: flags.exclude,
    isDryRun: flags.dryRun,
    confirmed: flags.force ? 'all' : undefined,
  };
}

/** In the order of their paths, with the fields of `--json`. */
export function recordsOf({ changes, conflicts }: SyncOutcome) {
  const keptAs = new Map(conflicts.map((conflict) => [conflict.path, conflict.keptAs.slice(1)]));
  return [...changes]
    .sort((a, b) => (a.path < b.path ? -1 : 1))
    .map(({ path, action, type, sizeBytes: size, mode, uid, gid, mtimeMs }) => {
      return { name: path.slice(1), action, type, size, mode, uid, gid, mtimeMs, keptAs: keptAs.get(path) };
    });
}

export const changeLines = (outcome: SyncOutcome): string[] =>
  recordsOf(outcome).map(({ name, action, type }) => formatEntry(WORDS[action], `/${name}`, type));

export function tellStops(stops: SafetyStop[]): void {
  for (const { cause, ifConfirmed } of stops.map(describeStop)) note(`${cause} ${ifConfirmed}`);
}

export const canAsk = (): boolean => process.stdin.isTTY && process.stderr.isTTY;

/** False also if the signal withdraws the question. */
export async function askToGoOn(signal?: AbortSignal): Promise<boolean> {
  // Not as a terminal, so that Ctrl-C stays a signal.
  const lines = createInterface({ input: process.stdin, terminal: false });
  const withdraw = () => {
    process.stderr.write('\n');
    lines.close();
  };
  signal?.addEventListener('abort', withdraw);
  process.stderr.write('Go on? [y/N] ');
  const answer = await lines[Symbol.asyncIterator]().next();
  signal?.removeEventListener('abort', withdraw);
  lines.close();
  return !answer.done && /^\s*y(es)?\s*$/i.test(answer.value);
}

/** Tells why the sync has stopped, and says whether the user wants it to go on. */
async function confirmStops(stops: SafetyStop[]): Promise<boolean> {
  tellStops(stops);
  if (canAsk() && (await askToGoOn())) return true;
  note(canAsk() ? 'Nothing was changed.' : 'Nothing was changed. To go on all the same, add --force.');
  return false;
}

async function run({ jobs }: Workspace, request: SyncRequest) {
  const id = jobs.add(request);
  const eraseBar = showProgress(() => jobs.snapshot(id)?.progress);
  const { state, summary } = await jobs.finished(id);
  eraseBar();
  jobs.dismiss(id);
  return { status: state === 'done' ? EXIT.success : EXIT.failure, summary: summary as Summary };
}

/** Runs one sync, asks about its safety stops, and prints how it went. */
async function syncOnce(workspace: Workspace, request: SyncRequest, { json }: SyncFlags) {
  let ending = await run(workspace, request);
  const stops = () => ending.summary.sync?.stops ?? [];
  for (let confirmed: SafetyStop[] = []; stops().length > 0 && !request.isDryRun && (await confirmStops(stops()));) {
    confirmed = [...confirmed, ...stops()];
    ending = await run(workspace, { ...request, confirmed });
  }
  const outcome = ending.summary.sync;
  if (outcome && json) await printJson(recordsOf(outcome));
  else if (outcome && (request.isDryRun || process.stdout.isTTY)) await printLines(changeLines(outcome));
  if (stops().length === 0) reportSummary(ending.summary);
  else if (request.isDryRun) {
    tellStops(stops());
    note('The sync would stop and ask. To go on without asking, add --force.');
  }
  return ending;
}

export async function sync(workspace: Workspace, source: string, destination: string, flags: SyncFlags) {
  return (await syncOnce(workspace, await prepareSync(workspace, source, destination, flags), flags)).status;
}
