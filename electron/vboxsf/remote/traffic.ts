// The host's memory and handles serve the whole VM. This is how much of them one session takes.
import { Semaphore, SharedLock } from '../../base/semaphore';
import { MiB } from '../../base/units';
import type { Reason } from '../../base/errors';
import { failure } from '../names';

const BYTES_AT_HOST = 16 * MiB;
/** Room in that budget for the small buffers of other calls. */
const SMALL_CALLS_BYTES = MiB / 4;
const HANDLES_AT_HOST = 4095;
const HANDLES_OF_OUR_OWN = 16;
/** Leaves room for the engine's own handles, and as many again for opens in flight and reopening. */
const MAX_OPEN_FILES = HANDLES_AT_HOST - 2 * HANDLES_OF_OUR_OWN;

export const OUT_OF_HANDLES: Reason = {
  kind: 'limit',
  what: 'The number of files open in all shared folders',
  // Not at import: the first use of a locale takes 10 ms.
  get limit() {
    return HANDLES_AT_HOST.toLocaleString('en');
  },
  remedy: 'Close some files in shared folders, and try again.',
};

/** What all open objects of a session share. */
export class Traffic {
  /** Shared by every call on a handle. Taken exclusively to move or remove something that is open. */
  readonly stillness = new SharedLock();
  readonly bytes = new Semaphore(BYTES_AT_HOST - SMALL_CALLS_BYTES);
  /** Handles that the engine opens for itself, to list a folder or set a mode. */
  readonly ownHandles = new Semaphore(HANDLES_OF_OUR_OWN);
  openFiles = 0;

  /** Refuses a caller's open before the host would, so that folders can still be listed. */
  checkRoomForFile(): void {
    if (this.openFiles >= MAX_OPEN_FILES) throw failure('ENFILE', OUT_OF_HANDLES);
  }
}
