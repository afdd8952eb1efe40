// The one policy for refusals that tend to pass. On a Windows host a virus scanner or an indexer holds a file for a
// moment, and a removed name lingers.
//
// Each try must look anew at whatever it destroys. The innermost layer that can do so does the retrying. It marks the
// error with which it gives up, so that the layers above do not start again.
import { systemClock, type Clock } from './clock';
import { FsError, hasCode } from './errors';

const RETRY_DELAYS_MS = [20, 60, 150, 400];

export const isBusy = (error: unknown): error is FsError => hasCode(error, 'EBUSY', 'ETXTBSY');

export const mayPass = (error: unknown): boolean =>
  isBusy(error) || (error instanceof FsError && error.outlook === 'may-pass');

/** Repeats an action for a little over half a second while it fails in a way that tends to pass. */
export async function retryBriefly<T>(
  action: (isRetry: boolean) => Promise<T>,
  isWorthRetrying: (error: FsError) => boolean = mayPass,
  clock: Clock = systemClock,
): Promise<T> {
  for (let retries = 0; ; retries++) {
    try {
      return await action(retries > 0);
    } catch (error) {
      if (!(error instanceof FsError) || error.outlook === 'lasting' || !isWorthRetrying(error)) throw error;
      const delayMs = RETRY_DELAYS_MS[retries];
      if (delayMs === undefined) throw error.with({ outlook: 'lasting' });
      await clock.sleep(delayMs);
    }
  }
}
