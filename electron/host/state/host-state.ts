import type { Behaviour } from '../behaviour';
import type { Disk } from './disk';
import type { HandleTable } from './handles';
import type { ShareTable } from './shares';

/** What all clients share. */
export interface HostState {
  readonly behaviour: Behaviour;
  readonly shares: ShareTable;
  readonly handles: HandleTable;
  readonly disk: Disk;
}
