export const EXIT = { success: 0, failure: 1, usage: 2 } as const;

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export type StopSignal = (typeof STOP_SIGNALS)[number];

/** How a command ends: with an exit status, or by the signal that stopped it. */
export type Ending = number | StopSignal;
