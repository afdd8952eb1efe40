import { systemClock } from '../base/clock';
import { hasCode, type FsError } from '../base/errors';

/** On a Windows host a virus scanner or indexer holds a new file for a moment, and a removed name lingers. */
const RETRY_DELAYS_MS = [20, 60, 150, 400];

export const isBusy = (error: unknown): error is FsError => hasCode(error, 'EBUSY', 'ETXTBSY');

/** Repeats an action for a little over half a second while it fails in a way that tends to pass. */
export async function retryBriefly<T>(
  action: () => Promise<T>,
  mayPass: (error: unknown) => boolean = isBusy,
): Promise<T> {
  for (const delayMs of RETRY_DELAYS_MS) {
    try {
      return await action();
    } catch (error) {
      if (!mayPass(error)) throw error;
    }
    await systemClock.sleep(delayMs);
  }
  return action();
}
