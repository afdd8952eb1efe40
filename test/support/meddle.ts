// What other programs do to files, and ways to have them do it at a chosen moment.
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { FsError, type Errno } from '../../electron/base/errors';
import type { EmbeddedHost } from '../../electron/host/embedded-host';
import type { CallPattern } from '../../electron/host/traffic/call-faults';
import { statEntry } from '../../electron/volumes/guest/statx';
import { directCalls, listingCalls, pooledCalls, type Calls } from '../../electron/volumes/guest/system-calls';

/** Gives entries one time in the past, to which it can be put back exactly. */
export function age(...paths: string[]): void {
  for (const path of paths) fs.lutimesSync(path, 1000, 1000);
}

/** Moves the ctime of an aged file and nothing else, however coarse the file system's clock. */
export function touch(path: string): void {
  const ctimeOf = () => fs.lstatSync(path, { bigint: true }).ctimeNs;
  for (const before = ctimeOf(); ctimeOf() === before;) age(path);
}

/** Edits an aged file in place, and puts its time back. */
export function editUnseen(path: string, text: string): void {
  fs.writeFileSync(path, text, { flag: 'r+' });
  touch(path);
}

/** Saves as an editor does, by a rename. The new file has the time of an aged one. */
export function replaceFile(path: string, text: string): void {
  fs.writeFileSync(`${path}~`, text);
  touch(`${path}~`);
  fs.renameSync(`${path}~`, path);
}

/** Moves a folder to `NAME.moved`, and puts a link in its place: by default, to where it went. */
export function swapForLink(path: string, text = `${basename(path)}.moved`): void {
  fs.renameSync(path, `${path}.moved`);
  fs.symlinkSync(text, path);
}

/** Moves a folder to `NAME.moved`, and puts a copy in its place. */
export function swapForCopy(path: string): void {
  fs.cpSync(path, `${path}.new`, { recursive: true, preserveTimestamps: true, verbatimSymlinks: true });
  fs.renameSync(path, `${path}.moved`);
  fs.renameSync(`${path}.new`, path);
}

/** The path that a call's descriptor, or its path below /proc/self/fd, stands for. */
function realPathOf(subject: number | string): string {
  if (typeof subject === 'number') return fs.readlinkSync(`/proc/self/fd/${subject}`);
  return /^\/proc\/self\/fd\/\d+\/./.test(subject)
    ? join(fs.readlinkSync(dirname(subject)), basename(subject))
    : subject;
}

/** `action` runs just before each such system call on the guest's disk. If it throws, the call fails so. */
export function beforeGuestCalls(name: keyof Calls, action: (path: string, ...rest: unknown[]) => void): void {
  // A listing then asks about each entry by lstat too.
  if (name === 'lstat') listingCalls.statEntry = () => undefined;
  onTestFinished(() => void (listingCalls.statEntry = statEntry));
  for (const calls of [directCalls, pooledCalls] as Record<string, (...args: unknown[]) => unknown>[]) {
    const real = calls[name];
    calls[name] = (subject, ...rest) => (action(realPathOf(subject as string), ...rest), real(subject, ...rest));
    onTestFinished(() => void (calls[name] = real));
  }
}

/** Only before one of those whose path matches. */
export function beforeGuestCall(name: keyof Calls, path: RegExp, action: (path: string) => void, nth = 1): void {
  beforeGuestCalls(name, (seen) => path.test(seen) && --nth === 0 && action(seen));
}

export const failWith = (code: Errno) => (): never => {
  throw new FsError(code, { operation: 'call' });
};

/** `action` runs just before the host carries out the matching call, or just after. */
export function atHostCall(
  host: EmbeddedHost,
  match: CallPattern,
  action: (paths: string[]) => unknown,
  stage: 'before' | 'after' = 'before',
): void {
  const held = host.holdCall(match, stage);
  void held.reached.then(({ paths }) => action(paths)).finally(() => held.release());
}

/** Hears of each call as it reaches the host. */
export function watchHostCalls(host: EmbeddedHost, hear: (name: string, paths: string[]) => void): void {
  host.failCall({ when: ({ name, paths }) => (hear(name, paths), false) }, 0);
}
