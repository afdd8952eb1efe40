// Gangway reaches its own files, such as the journal, through `node:fs/promises`. Here those calls take their turn with
// the scheduler in place of a trip through the thread pool, which would cost half of a run and end in any order.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import type { Scheduler } from './scheduler';

type Functions = Record<string, (...parameters: unknown[]) => unknown>;

const BY_PATH = ['access', 'lstat', 'mkdir', 'readdir', 'readFile', 'realpath', 'rename', 'rm', 'stat', 'statfs'];
const BY_HANDLE = {
  appendFile: fs.appendFileSync,
  close: fs.closeSync,
  datasync: fs.fdatasyncSync,
  readFile: fs.readFileSync,
  sync: fs.fsyncSync,
  truncate: fs.ftruncateSync,
  writeFile: fs.writeFileSync,
} as Functions;

let scheduler: Scheduler | undefined;

function handleOf(fd: number, turns: Scheduler) {
  const methods = Object.entries(BY_HANDLE).map(([name, call]) => [
    name,
    (...parameters: unknown[]) => turns.inTurn(() => call(fd, ...parameters)),
  ]);
  return { fd, ...Object.fromEntries(methods) };
}

function divert(name: string, call: (...parameters: unknown[]) => unknown): void {
  const promises = fs.promises as unknown as Functions;
  const real = promises[name];
  promises[name] = (...parameters) => (scheduler ? scheduler.inTurn(() => call(...parameters)) : real(...parameters));
}

for (const name of BY_PATH) divert(name, (fs as unknown as Functions)[`${name}Sync`]);
divert('open', (...parameters) => handleOf((fs as unknown as Functions).openSync(...parameters) as number, scheduler!));
syncBuiltinESMExports();

/** Until the function that it returns is called. */
export function bypassThreadPool(current: Scheduler): () => void {
  scheduler = current;
  return () => (scheduler = undefined);
}
