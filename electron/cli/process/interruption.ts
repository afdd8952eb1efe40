import { constants } from 'node:os';
import { STOP_SIGNALS, type Ending, type StopSignal } from './exit-status';

const ignored = new Set<StopSignal>();

/** From now on these neither end the process nor are caught. */
export function ignoreSignals(signals: StopSignal[]): void {
  for (const signal of signals) {
    ignored.add(signal);
    process.on(signal, () => undefined);
  }
}

export const heededSignals = (): StopSignal[] => STOP_SIGNALS.filter((signal) => !ignored.has(signal));

/** Catches the first signal to stop. A second one ends the process at once. */
export function catchStopSignal(): { caught: Promise<StopSignal>; release: () => void } {
  let handle: (signal: StopSignal) => void;
  const release = () => STOP_SIGNALS.forEach((signal) => process.off(signal, handle));
  const caught = new Promise<StopSignal>((resolve) => {
    handle = (signal) => {
      release();
      resolve(signal);
    };
    for (const signal of heededSignals()) process.on(signal, handle);
  });
  return { caught, release };
}

/**
 * A stopped command dies of its signal. An exit status would tell the shell that Ctrl-C has been dealt with, and the
 * script would go on. An exit also waits for each thread that is in a system call, however long the host holds it.
 */
export function endProcess(ending: Ending): never {
  if (typeof ending === 'number') process.exit(ending);
  process.removeAllListeners(ending);
  process.kill(process.pid, ending);
  // The first process of a container cannot be killed from inside it.
  process.exit(128 + constants.signals[ending]);
}
