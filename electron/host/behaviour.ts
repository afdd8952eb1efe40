import { MiB } from '../base/units';

/** What kind of host to be. Every field may be changed while it runs. */
export interface Behaviour {
  /** Windows on NTFS. With neither this nor `macos`, the host is Linux. */
  windows: boolean;
  /** macOS on a disk that ignores case and Unicode form. `windows` goes first. */
  macos: boolean;
  /** Whether a Windows host's user may make links. */
  linkPrivilege: boolean;
  /** Lacks functions 21 to 29. WRITE gives the true count and leaves the offset as sent. */
  old: boolean;
  /** Added to every round trip. Calls in flight together wait together. */
  latencyMs: number;
  /** Makes replies come in an order that this number decides. Calls are still carried out as they arrive. */
  shuffleSeed: number | undefined;
  /** How much files may still grow. It falls as they grow, and rises as they shrink or go. */
  freeBytes: number;
  /** Keeps `freeBytes` out of the volume information, as with a quota, so that only writing finds it. */
  hidesFreeBytes: boolean;
  /** Calls that would take the buffers in flight past this fail with NO_MEMORY. */
  bufferBudgetBytes: number;
}

export const DEFAULT_BEHAVIOUR: Readonly<Behaviour> = {
  windows: false,
  macos: false,
  linkPrivilege: true,
  old: false,
  latencyMs: 0,
  shuffleSeed: undefined,
  freeBytes: Infinity,
  hidesFreeBytes: false,
  bufferBudgetBytes: 512 * MiB,
};
