// What the window and a process that serves mounts say to each other: JSON, one message to a line.
//
// The process sends its state first, and again at every change. It answers each request by its id.
// A mount outlives an upgrade, so either side may be the older. New fields and requests keep the version: unknown fields
// are ignored and unknown requests refused. Only a change of meaning takes a new one. `greetingSchema` never changes.
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import * as z from 'zod/mini';
import { isErrno } from '../../../base/errno';
import { FsError, stated } from '../../../base/errors';
import { explain } from '../../../base/explain';
import { SocketFolder } from '../../../base/socket-folder';
import type { AppFolders } from '../../../base/xdg';

export const PROTOCOL_VERSION = 1;

export const controlFolder = ({ runtime }: AppFolders): SocketFolder => new SocketFolder(join(runtime, 'mounts'));

const failureSchema = z.object({
  code: z.string(),
  operation: z.string(),
  path: z.optional(z.string()),
  cause: z.string(),
  remedy: z.string(),
});

const mountSchema = z.object({
  share: z.string(),
  /** Equal for one share of one host: see `sourceOf`. */
  source: z.string(),
  /** A real path. */
  point: z.string(),
  readOnly: z.boolean(),
  nls: z.string(),
  followSymlinks: z.boolean(),
  isOpenToOthers: z.boolean(),
  /** True from a program's first write until a moment when nothing is cached. */
  isBeingWritten: z.boolean(),
});

export const greetingSchema = z.object({
  version: z.int(),
  pid: z.int(),
  /** Of Gangway. */
  release: z.string(),
  /** Only for `gangway mount --all`: the `hostKey` of the host whose shares it mounts on request. */
  serves: z.optional(z.string()),
});

export const stateSchema = z.extend(greetingSchema, {
  mounts: z.array(mountSchema),
  /** Why a share is not mounted as its settings say. */
  problems: z.array(z.object({ share: z.string(), failure: failureSchema })),
});

const share = z.string();
export const requestSchema = z.discriminatedUnion('type', [
  /** Mounts the share there until logout, or moves its mount. Each of `options` goes on top of all before it. */
  z.object({ type: z.literal('mount'), share, point: z.string(), options: z.array(z.string()) }),
  z.object({ type: z.literal('unmount'), share }),
  /** Puts the stored options into effect. */
  z.object({ type: z.literal('apply'), share }),
  z.object({ type: z.literal('flush'), share }),
  /** Another process has changed these paths. */
  z.object({ type: z.literal('look'), share, paths: z.array(z.string()) }),
]);

export const answerSchema = z.object({
  id: z.int(),
  failure: z.optional(failureSchema),
  /** For `apply`: what could be done only in part. */
  warning: z.optional(failureSchema),
  /** For `flush`. */
  flushed: z.optional(z.object({ sent: z.array(z.string()), unsent: z.array(z.string()) })),
});

export type Failure = z.infer<typeof failureSchema>;
export type MountFacts = z.infer<typeof mountSchema>;
export type Greeting = z.infer<typeof greetingSchema>;
export type State = z.infer<typeof stateSchema>;
export type Request = z.infer<typeof requestSchema>;
export type Answer = Omit<z.infer<typeof answerSchema>, 'id'>;

export function toFailure(error: unknown): Failure {
  const { code, operation, path, cause, remedy } = explain(error);
  return { code, operation, path, cause, remedy };
}

export const fromFailure = ({ code, operation, path, cause, remedy }: Failure): FsError =>
  new FsError(isErrno(code) ? code : 'EIO', { operation, path, reason: stated(cause, remedy) });

export const send = (socket: Socket, message: object): void => void socket.write(`${JSON.stringify(message)}\n`);

/** Hangs up on a line that is not JSON. Any failure of the socket shows as its `close`. */
export function receive(socket: Socket, onMessage: (message: unknown) => void): void {
  socket.on('error', () => undefined);
  createInterface({ input: socket })
    .on('error', () => undefined)
    .on('line', (line) => {
      let message: unknown;
      try {
        message = JSON.parse(line);
      } catch {
        return void socket.destroy();
      }
      onMessage(message);
    });
}
