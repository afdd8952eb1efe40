import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export type StopSignal = (typeof SIGNALS)[number];

/** As a shell reports a program that the signal ended. */
export const statusAfter = (signal: StopSignal): number => 128 + constants.signals[signal];

/** Catches the first signal to stop. A second one ends the process at once. */
export function catchStopSignal(): { caught: Promise<StopSignal>; release: () => void } {
  let handle: (signal: StopSignal) => void;
  const release = () => SIGNALS.forEach((signal) => process.off(signal, handle));
  const caught = new Promise<StopSignal>((resolve) => {
    handle = (signal) => {
      release();
      resolve(signal);
    };
    for (const signal of SIGNALS) process.on(signal, handle);
  });
  return { caught, release };
}
