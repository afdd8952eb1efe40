import * as z from 'zod/mini';
import type { Diagnosis } from '../../app/diagnosis';
import { call, defineContract, event } from './core/define';
import { locationSchema } from './schemas';

export type { Diagnosis };

export interface Share {
  name: string;
  /** Whether the window has opened it. */
  connected: boolean;
  /** By the host's choice or by the mount option. */
  readOnly: boolean;
  hostWritable: boolean;
}

export interface SharesStatus {
  host: string;
  demo: boolean;
  shares: Share[];
  /** Why there is no share, or why the only one is the demo. */
  diagnosis: Diagnosis | undefined;
}

export interface FreeSpace {
  totalBytes: number;
  availableBytes: number;
}

export interface GuestPlace {
  kind: 'home' | 'desktop' | 'documents' | 'downloads' | 'root';
  label: string;
  path: string;
}

export const sharesContract = defineContract('shares', {
  /** Asks the host, and so serves as Retry. */
  status: call(z.void()).gives<SharesStatus>(),
  /** The host is polled for as long as anyone listens. Gives the share's name when it was connected or given other options. */
  changed: event(z.void()).gives<string | undefined>(),
  /** Whether the host was there and is not now: at once, and at every change. */
  cutOff: event(z.void()).gives<boolean>(),
  freeSpace: call(locationSchema).gives<FreeSpace>(),
  /** Home comes first. */
  guestPlaces: call(z.void()).gives<GuestPlace[]>(),
});
