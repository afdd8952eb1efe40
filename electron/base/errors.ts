import { errnoNumbered, isErrno, type Errno } from './errno';

export type { Errno };

/** What is known about a failure beyond its errno. `explain` turns each into a cause and a remedy. */
export type Reason =
  /** The mapped owner and mode refuse; `option` is the mount option behind them, if one is. A `folder` that refuses may lie above the path. */
  | { kind: 'mapping'; option: string | undefined; mode: number; uid: number; gid: number; folder?: string }
  | { kind: 'mounted-read-only' }
  | { kind: 'share-read-only'; share: string }
  | { kind: 'share-missing'; share: string; offered: string[] }
  | { kind: 'share-gone'; share: string }
  | { kind: 'host-denied' }
  | { kind: 'host-busy' }
  | { kind: 'read-only-attribute' }
  | { kind: 'mode-kept'; mode: number; isWindows: boolean }
  | { kind: 'links-forbidden'; share: string }
  | { kind: 'no-link-privilege' }
  | { kind: 'link-leaves-share'; target: string }
  | { kind: 'refused-character'; character: string }
  | { kind: 'too-long'; what: 'name' | 'path'; bytes: number; limitBytes: number | undefined }
  | { kind: 'unspellable'; charset: string }
  | { kind: 'hidden-names' }
  | { kind: 'not-regular' }
  | { kind: 'not-in-protocol'; feature: string }
  | { kind: 'connection-lost' }
  | { kind: 'handle-lost' }
  | { kind: 'outcome-unknown' }
  | { kind: 'malformed-reply'; detail: string }
  /** The share settings cannot be read, and they may hold restrictions. */
  | { kind: 'unusable-settings'; cause: string; remedy: string }
  | { kind: 'limit'; what: string; limit: string; remedy?: string | undefined }
  /** A refusal that arises in one place only, and carries its own words. */
  | { kind: 'stated'; cause: string; remedy: string };

export interface FailureSite {
  /** A verb that fits "Could not …": `open`, `rename`, `connect to`. */
  operation: string;
  /** As the user would type it: `SHARE:/path` or a local path. */
  path?: string | undefined;
  /** VirtualBox's status code, when the host gave one. */
  status?: number | undefined;
  reason?: Reason | undefined;
  /** For base/retry.ts: it `may-pass` whatever its errno, or has proved `lasting` through the retries. */
  outlook?: 'may-pass' | 'lasting' | undefined;
}

/**
 * The one error type of every layer. It has no stack: it names its operation and path, and many are everyday answers,
 * such as a name that is absent, whose stack would cost more than finding them. A bug's own error is kept as `cause`.
 */
export class FsError extends Error implements FailureSite {
  override readonly name = 'FsError';
  readonly operation: string;
  readonly path: string | undefined;
  readonly status: number | undefined;
  readonly reason: Reason | undefined;
  readonly outlook: FailureSite['outlook'];

  constructor(
    readonly code: Errno,
    { operation, path, status, reason, outlook }: FailureSite,
  ) {
    const detail = reason?.kind === 'stated' ? reason.cause : reason?.kind;
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(`${code}: ${operation}${path === undefined ? '' : ` ${path}`}${detail ? ` (${detail})` : ''}`);
    Error.stackTraceLimit = stackTraceLimit;
    this.operation = operation;
    this.path = path;
    this.status = status;
    this.reason = reason;
    this.outlook = outlook;
  }

  /** The same failure as a layer that knows more would put it. */
  with(site: Partial<FailureSite>, code = this.code): FsError {
    const { operation, path, status, reason, outlook } = this;
    return new FsError(code, { operation, path, status, reason, outlook, ...site });
  }
}

export const hasCode = (error: unknown, ...codes: Errno[]): error is FsError =>
  error instanceof FsError && codes.includes(error.code);

/** Whether the option mfsymlinks would have let a link be made. */
export const isLinkRefusal = (error: unknown): error is FsError =>
  error instanceof FsError && (error.reason?.kind === 'links-forbidden' || error.reason?.kind === 'no-link-privilege');

export const stated = (cause: string, remedy: string): Reason => ({ kind: 'stated', cause, remedy });

/** Converts whatever was thrown, Node's system errors above all. An FsError passes unchanged. */
export function toFsError(error: unknown, site: FailureSite): FsError {
  if (error instanceof FsError) return error;
  const { code, errno, name, message } = Object(error) as Partial<NodeJS.ErrnoException>;
  if (isErrno(code)) return new FsError(code, site);
  // Node gives only the number of an error that libuv has no name for, such as EDQUOT or ESTALE.
  const numbered = typeof errno === 'number' && errnoNumbered(-errno);
  if (numbered) return new FsError(numbered, site);
  if (name === 'AbortError') return new FsError('ECANCELED', site);
  const reason = stated(`Gangway met an unexpected error: ${message ?? String(error)}.`, 'Please report it.');
  return Object.assign(new FsError('EIO', { ...site, reason }), { cause: error });
}

/** For `.catch`: gives undefined for the named errors and rethrows the rest. */
export const ignoring =
  (...codes: Errno[]) =>
  (error: unknown): undefined => {
    if (!hasCode(error, ...codes)) throw error;
  };
