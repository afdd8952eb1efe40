// Apart from the flags, which every start parses, so that only `gangway host` loads the host.
import { toFsError } from '../../base/errors';
import { EmbeddedHost } from '../embedded-host';
import { parseFault } from './fault-flags';
import type { ShareSpec } from '../share-spec';

export function hostWithFaults(shares: ShareSpec[], faults: string[]): EmbeddedHost {
  const host = new EmbeddedHost(shares);
  try {
    for (const fault of faults) parseFault(fault)(host);
  } catch (error) {
    throw toFsError(error, { operation: 'hold', path: (error as NodeJS.ErrnoException).path });
  }
  return host;
}
