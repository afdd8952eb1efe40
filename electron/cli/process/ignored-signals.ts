// Which signals the caller wants this process to ignore, as `nohup` does SIGHUP. A program inherits that, but Node
// undoes it before any script runs. The packages' launcher looks first and tells us; without it we go by the evidence.
import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { isatty } from 'node:tty';
import { STOP_SIGNALS, type StopSignal } from './exit-status';

/** `hexMask` is as in /proc/PID/status, with signal 1 in the lowest bit. */
const isInMask = (hexMask: string, signal: StopSignal): boolean =>
  (parseInt(hexMask.slice(-4), 16) & (1 << (constants.signals[signal] - 1))) !== 0;

function parentIgnoresHangUp(): boolean {
  try {
    const status = readFileSync(`/proc/${process.ppid}/status`, 'utf8');
    return isInMask(/^SigIgn:\s*(\w+)/m.exec(status)?.[1] ?? '0', 'SIGHUP');
  } catch {
    return false; // It has ended, or is hidden from this user.
  }
}

/** `nohup` leaves no standard stream on a terminal. A command that has none loses nothing when a terminal hangs up. */
const mayBeUnderNohup = (): boolean => ![0, 1, 2].some(isatty);

/** Ask once, at the start, while the parent is still there. */
export function findIgnoredSignals(): StopSignal[] {
  const mask = process.env.GANGWAY_IGNORED_SIGNALS;
  // It would be wrong for any program that this one starts.
  delete process.env.GANGWAY_IGNORED_SIGNALS;
  if (mask) return STOP_SIGNALS.filter((signal) => isInMask(mask, signal));
  return parentIgnoresHangUp() || mayBeUnderNohup() ? ['SIGHUP'] : [];
}
