import { setTimeout } from 'node:timers/promises';

const INTERVAL_MS = 100;

/** Turns work that reports to a callback into a stream: its latest report ten times a second, then its result. */
export async function* withProgress<Report, Result>(
  start: (report: (value: Report) => void) => Promise<Result>,
): AsyncGenerator<Report, Result> {
  let latest: Report | undefined;
  const work = start((value) => (latest = value));
  const ended = Promise.allSettled([work]);
  while (!(await Promise.race([ended, setTimeout(INTERVAL_MS, false)]))) if (latest !== undefined) yield latest;
  return work;
}
