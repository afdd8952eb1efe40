import type { StringEncoding } from '../../shfl/structures';

/** What the service remembers of one HGCM client. */
export class Client {
  encoding: StringEncoding = 'utf16le';
  /** Whether lookups and listings describe links, not their targets. */
  seesLinks = false;
  /** Fixed by the first attempt to map. */
  delimiter: '/' | '\\' | undefined;
  wantsWindowsErrors = false;
  cancelNextWait = false;
  callsInFlight = 0;
  readonly mapCountByRoot = new Map<number, number>();
}
