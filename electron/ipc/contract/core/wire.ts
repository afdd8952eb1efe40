// The same messages cross both hops: page to main thread, and main thread to worker.
import type { Explanation } from '../../../base/explain';

export type { Explanation };

export const CHANNEL = 'gangway';

export type Request = { contract: string; id: number } & (
  | { type: 'open'; method: string; input?: unknown }
  /** The reader has taken a page of a stream. */
  | { type: 'taken' }
  | { type: 'cancel' }
);

export type Reply = { id: number } & (
  { type: 'item'; value: unknown } | { type: 'done'; value?: unknown } | { type: 'failed'; explanation: Explanation }
);

/** What the preload gives the page as `window.gangway`. */
export interface Bridge {
  send(request: Request): void;
  listen(listener: (reply: Reply) => void): void;
  /** Where a dropped file lies on the guest's disk; empty if it is not on disk. */
  pathOfFile(file: File): string;
}

/** A failure on the other side, whole. */
export class RemoteError extends Error {
  override readonly name = 'RemoteError';

  constructor(readonly explanation: Explanation) {
    super(`${explanation.summary} ${explanation.cause}`);
  }
}
