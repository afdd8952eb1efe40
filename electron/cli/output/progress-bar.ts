import { SingleBar } from 'cli-progress';
import type { Progress } from '../../jobs/types';
import { formatBytes } from './format';

/** A job that ends sooner shows no bar. */
const REDRAW_MS = 250;

function formatDuration(ms: number): string {
  const seconds = Math.ceil(ms / 1000);
  if (seconds < 60) return `${seconds} s`;
  const minutes = Math.ceil(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function describe({ counting, doneBytes, totalBytes, doneEntries, totalEntries, ...pace }: Progress): string {
  const more = counting ? '+' : '';
  return [
    totalBytes > 0 && `${formatBytes(doneBytes)}/${formatBytes(totalBytes)}${more}`,
    `${doneEntries}/${totalEntries}${more} files`,
    pace.bytesPerSecond > 0 && `${formatBytes(pace.bytesPerSecond)}/s`,
    pace.remainingMs !== undefined && `${formatDuration(pace.remainingMs)} left`,
  ]
    .filter(Boolean)
    .join('  ');
}

/** Draws on standard error, if that is a terminal. Returns the function that erases the bar. */
export function showProgress(current: () => Progress | undefined): () => void {
  if (!process.stderr.isTTY) return () => undefined;
  // Line wrapping is left on: a process that is killed could not turn it on again.
  const format = '[{bar}] {percentage}%  {detail}';
  const bar = new SingleBar({ format, barsize: 16, clearOnComplete: true, linewrap: true, gracefulExit: false });
  const timer = setInterval(() => {
    const progress = current();
    if (!progress) return;
    const { doneBytes, totalBytes, doneEntries, totalEntries } = progress;
    const done = totalBytes > 0 ? doneBytes / totalBytes : doneEntries / Math.max(1, totalEntries);
    const payload = { detail: describe(progress) };
    if (bar.isActive) bar.update(done, payload);
    else bar.start(1, done, payload);
  }, REDRAW_MS);
  return () => {
    clearInterval(timer);
    bar.stop();
  };
}
