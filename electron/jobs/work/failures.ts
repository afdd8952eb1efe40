import { FsError, hasCode, stated, type Errno } from '../../base/errors';
import { formatLocation, type Location } from '../../volumes/location';

/** Thrown through the work to end it. It is never reported as a failure. */
export const HALTED = new FsError('ECANCELED', { operation: 'finish' });

/** The connection is lost, or the share is gone or unmounted. Either may return. */
export const isHostAway = (error: unknown): boolean => hasCode(error, 'ENOTCONN', 'ENODEV');

/** An error in our own words about one entry. */
export const refusal = (code: Errno, operation: string, at: Location, cause: string, remedy: string): FsError =>
  new FsError(code, { operation, path: formatLocation(at), reason: stated(cause, remedy) });

export const missing = (operation: string, at: Location): FsError =>
  new FsError('ENOENT', { operation, path: formatLocation(at) });

export function refuseRoot(operation: string, location: Location): void {
  if (location.path !== '/') return;
  const top = location.share === null ? "the guest's disk" : 'the share';
  throw refusal('EPERM', operation, location, `It is the top of ${top}.`, 'Name what is in it instead.');
}
