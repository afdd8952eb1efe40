// A mounted share over a real folder and a host in this process.
import { constants } from 'node:fs';
import { onTestFinished } from 'vitest';
import type { Clock } from '../../electron/base/clock';
import type { FileSystem } from '../../electron/vboxsf/file-system';
import type { OpenFile } from '../../electron/vboxsf/open-file';
import { parseMountOptions } from '../../electron/vboxsf/options/parse';
import { Session, type SessionSettings } from '../../electron/vboxsf/session';
import type { Where } from '../../electron/vboxsf/types';
import { startHost, type HostOptions } from './host';

/** Time passes only when the test says so, or when the engine sleeps. */
export class ManualClock implements Clock {
  #nowMs = 0;
  readonly #timers = new Set<{ atMs: number; action: () => void }>();

  nowMs = () => this.#nowMs;

  after(delayMs: number, action: () => void) {
    const timer = { atMs: this.#nowMs + delayMs, action };
    this.#timers.add(timer);
    return () => void this.#timers.delete(timer);
  }

  async sleep(delayMs: number) {
    await new Promise((resolve) => setImmediate(resolve));
    this.advance(delayMs);
  }

  advance(delayMs: number) {
    this.#nowMs += delayMs;
    for (const timer of [...this.#timers]) if (timer.atMs <= this.#nowMs && this.#timers.delete(timer)) timer.action();
  }
}

export interface MountSetup extends HostOptions, Omit<SessionSettings, 'clock'> {
  options?: string;
}

export async function mountShare({ options = '', limits, reconnectMs, storeHome, ...hostOptions }: MountSetup = {}) {
  const started = startHost(hostOptions);
  const { host } = started;
  const clock = new ManualClock();
  /** Set `up` to false, and connecting fails. */
  const line = { up: true };
  const connect = async () => (line.up ? host.attach() : Promise.reject(new Error('The line is down.')));
  const session = new Session(connect, { clock, limits, reconnectMs, storeHome });
  onTestFinished(() => session.close().catch(() => undefined));
  const mount = await session.mount(started.spec.name, parseMountOptions(options));
  const callsDuring = async (work: () => Promise<unknown>) => {
    host.resetStatistics();
    await work();
    return host.statistics().calls;
  };
  return { ...started, clock, line, session, mount, fs: mount.fs, callsDuring };
}

export async function readAt(file: OpenFile, offset = 0, lengthBytes = 1 << 16) {
  // Not zeroed, so that bytes which the engine fails to fill show.
  const buffer = Buffer.alloc(lengthBytes, '?');
  return buffer.toString('latin1', 0, await file.read(buffer, offset));
}

export async function withFile<T>(
  fs: FileSystem,
  where: Where,
  flags: number,
  use: (file: OpenFile) => T | Promise<T>,
) {
  const file = await fs.open(where, flags);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

export const readText = (fs: FileSystem, where: Where) => withFile(fs, where, constants.O_RDONLY, readAt);

export const writeText = (fs: FileSystem, where: Where, text: string) =>
  withFile(fs, where, constants.O_WRONLY | constants.O_CREAT | constants.O_TRUNC, (file) =>
    file.write(Buffer.from(text), 0),
  );

export async function namesIn(fs: FileSystem, where: Where) {
  const names: string[] = [];
  for await (const { entries } of fs.list(where)) names.push(...entries.map(({ name }) => name));
  return names.sort();
}

/** `ok`, or the errno. */
export const outcomeOf = (work: Promise<unknown>) =>
  work.then(
    () => 'ok',
    (error) => error.code ?? Promise.reject(error),
  );
