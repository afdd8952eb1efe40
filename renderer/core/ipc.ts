import { toRaw } from 'vue';
import { Connection, type Client } from '../../electron/ipc/contract/core/client';
import type { Contract } from '../../electron/ipc/contract/core/define';
import { RemoteError, type Bridge, type Explanation } from '../../electron/ipc/contract/core/wire';
import type { windowContract } from '../../electron/ipc/contract/window';

export type { Explanation };

const bridge = (window as unknown as { gangway: Bridge }).gangway;

/** Vue's proxies cannot cross the bridge, at any depth. */
function plain<T>(value: T): T {
  const raw = toRaw(value);
  if (Array.isArray(raw)) return raw.map(plain) as T;
  if (typeof raw !== 'object' || raw === null || Object.getPrototypeOf(raw) !== Object.prototype) return raw;
  return Object.fromEntries(Object.entries(raw).map(([key, field]) => [key, plain(field)])) as T;
}

const connection = new Connection((request) => bridge.send(plain(request)), Math.floor(Math.random() * 2 ** 52));
bridge.listen((reply) => connection.receive(reply));

/** `const files = connect<typeof filesContract>('files')`, with the contract imported as a type. */
export const connect = <C extends Contract>(name: C['name']): Client<C> => connection.client(name);

export const appWindow = connect<typeof windowContract>('window');

/** Where a dropped file lies on the guest's disk; empty if it is not on disk. */
export const pathOfFile = (file: File): string => bridge.pathOfFile(file);

const isExplanation = (value: unknown): value is Explanation =>
  typeof value === 'object' && value !== null && 'summary' in value && 'remedy' in value;

/** Words for whatever was thrown. An Explanation passes unchanged. */
export function explanationOf(error: unknown): Explanation {
  if (error instanceof RemoteError) return error.explanation;
  if (isExplanation(error)) return error;
  const cause = `The window met an unexpected error: ${error instanceof Error ? error.message : String(error)}.`;
  return { code: 'EIO', operation: 'finish', summary: 'Could not finish.', cause, remedy: 'Please report it.' };
}

export const hasCode = (error: unknown, ...codes: Explanation['code'][]): boolean =>
  codes.includes(explanationOf(error).code);
