// What /proc tells of a process that the benchmark has started.
import fs from 'node:fs';
import { KiB } from '../../electron/base/units';

export function processorMsOf(pid: number): number {
  const nsOf = (thread: string) => parseInt(fs.readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8'));
  return fs.readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + nsOf(thread) / 1e6, 0);
}

export const peakBytesOf = (pid: number): number =>
  KiB * Number(/VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, 'latin1'))![1]);
