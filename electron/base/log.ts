// A small log of failures, shared by all of a user's Gangway processes. It holds what failed and where in the code,
// but never an error's own words: those may quote a file, as the complaints of JSON.parse do.
import { appendFileSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { toFsError, type Errno, type FailureSite } from './errors';
import { appFolders } from './xdg';

const MAX_LOG_BYTES = 256 * 1024;
const MAX_LINE_CHARACTERS = 1000;

export const logPath = (stateFolder = appFolders().state): string => join(stateFolder, 'gangway.log');

/** An FsError, or its Explanation. */
type Failure = FailureSite & { code: Errno };

const oneLine = (text: string): string =>
  text.slice(0, MAX_LINE_CHARACTERS).replace(/[\p{Control}\p{Bidi_Control}]/gu, encodeURIComponent);

function describe({ code, operation, path, status, reason }: Failure): string {
  const kind = reason && reason.kind !== 'stated' && `(${reason.kind})`;
  return [code, operation, path, kind, status !== undefined && `status ${status}`].filter(Boolean).join(' ');
}

/** A stack starts with the message, which may have lines that look like frames. */
function framesOf({ name, message, stack = '' }: Error): string[] {
  const start = stack.indexOf(message);
  const frames = start < 0 ? [] : stack.slice(start + message.length).split('\n');
  return [name, ...frames.map((frame) => frame.trim()).filter((frame) => frame.startsWith('at '))];
}

/** Writes at once, so that a dying process can use it, and never throws. Past its size it moves to `….1`. */
export class Log {
  readonly #source: 'main' | 'worker' | 'cli';
  readonly #path: string | undefined;

  constructor(source: 'main' | 'worker' | 'cli', path?: string) {
    this.#source = source;
    this.#path = path;
  }

  event(text: string, details: string[] = []): void {
    const lines = [`${new Date().toISOString()} ${this.#source}[${process.pid}] ${text}`, ...details];
    const entry = `${lines.map(oneLine).join('\n    ')}\n`;
    try {
      const path = this.#path ?? logPath();
      mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      const sizeBytes = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
      if (sizeBytes + Buffer.byteLength(entry) > MAX_LOG_BYTES) renameSync(path, `${path}.1`);
      appendFileSync(path, entry, { mode: 0o600 });
    } catch {
      // A full or read-only home must not turn one failure into two.
    }
  }

  failure(failure: Failure): void {
    const cause = failure instanceof Error ? failure.cause : undefined;
    this.event(describe(failure), cause instanceof Error ? framesOf(cause) : []);
  }

  /** For whatever was thrown. */
  readonly error = (error: unknown): void => this.failure(toFsError(error, { operation: 'finish' }));
}
