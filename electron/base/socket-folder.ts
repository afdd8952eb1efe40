// A private folder in which processes find each other. Each listens on a socket with a name that is never used again.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, openSync, watch, type FSWatcher } from 'node:fs';
import { lstat, mkdir, open, readdir, rename, rm } from 'node:fs/promises';
import net from 'node:net';
import { join } from 'node:path';
import { systemClock } from './clock';
import { hasCode, toFsError } from './errors';
import { tryLock } from './file-lock';

const ENDING = '.sock';
/** The process that has a role may be just ending. */
const CLAIM_PATIENCE_MS = 3000;
const CLAIM_RETRY_MS = 50;

export interface Listener {
  /** False once the socket, or a folder above it, has been removed. */
  canBeFound(): Promise<boolean>;
  /** Takes no new connection from the moment of the call. */
  close(): Promise<void>;
}

export class SocketFolder {
  constructor(readonly path: string) {}

  async make(): Promise<void> {
    await mkdir(this.path, { recursive: true, mode: 0o700 }).catch((error: unknown) => {
      throw toFsError(error, { operation: 'make the folder', path: this.path });
    });
  }

  /** Takes a role that only one process may have, until this one ends. False if another has it. */
  async claimForLife(role: string): Promise<boolean> {
    const path = join(this.path, `${role}.lock`);
    await this.make();
    const fd = openSync(path, 'a', 0o600);
    for (const deadlineMs = systemClock.nowMs() + CLAIM_PATIENCE_MS; !tryLock(fd, path);) {
      if (systemClock.nowMs() > deadlineMs) {
        closeSync(fd);
        return false;
      }
      await systemClock.sleep(CLAIM_RETRY_MS);
    }
    return true;
  }

  /** The socket gets its name once it listens, so one that refuses a connection is a dead process's. */
  async listen(onConnection: (socket: net.Socket) => void): Promise<Listener> {
    const id = randomBytes(8).toString('hex');
    const path = join(this.path, id + ENDING);
    const server = net.createServer(onConnection);
    await this.make();
    try {
      await this.#withShortPath(id, (short) => once(server.listen(short), 'listening'));
      await rename(join(this.path, id), path);
    } catch (error) {
      server.close();
      throw toFsError(error, { operation: 'listen on', path });
    }
    return {
      canBeFound: () => lstat(path).then(Boolean, (error: unknown) => !hasCode(this.#failure(error), 'ENOENT')),
      close() {
        server.close();
        return rm(path, { force: true });
      },
    };
  }

  async names(): Promise<string[]> {
    return (await readdir(this.path).catch(() => [])).filter((name) => name.endsWith(ENDING));
  }

  /** Undefined if nobody is there. A dead process's socket is removed. */
  async connect(name: string): Promise<net.Socket | undefined> {
    try {
      return await this.#withShortPath(name, async (short) => {
        const socket = net.connect(short);
        await once(socket, 'connect');
        return socket;
      });
    } catch (error) {
      if (hasCode(this.#failure(error), 'ECONNREFUSED')) await rm(join(this.path, name)).catch(() => undefined);
      return undefined;
    }
  }

  /** Tells of new sockets at once, where inotify has room. Undefined where it has not. */
  watch(listener: () => void): Pick<FSWatcher, 'close'> | undefined {
    try {
      return watch(this.path, { persistent: false }, listener).on('error', listener);
    } catch {
      return undefined;
    }
  }

  /** A socket's address holds 107 bytes, and the folder's path may have more. */
  async #withShortPath<T>(name: string, use: (path: string) => Promise<T>): Promise<T> {
    const folder = await open(this.path, 'r');
    return use(`/proc/self/fd/${folder.fd}/${name}`).finally(() => folder.close());
  }

  #failure(error: unknown) {
    return toFsError(error, { operation: 'use', path: this.path });
  }
}
