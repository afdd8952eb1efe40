// Sets a file's times exactly. Node's `utimes` goes through a double, which is off by up to 120 ns today, and each
// version of Node rounds that in its own way.
import { AT_FDCWD, lastSystemError, native } from './libc';
import { NS_PER_S } from './units';

const UTIME_OMIT = 2n ** 30n - 2n;

/** VirtualBox cuts the times that it sets to the microsecond, so a copy keeps no more in either direction. */
export const toMicroseconds = (timeNs: bigint): bigint => timeNs / 1000n;
export const cutToMicroseconds = (timeNs: bigint): bigint => toMicroseconds(timeNs) * 1000n;

const bind = () => ({
  utimensat: native().libc.func('int utimensat(int, const char *, void *, int)'),
  futimens: native().libc.func('int futimens(int, void *)'),
});
let bound: ReturnType<typeof bind> | undefined;

/** As in a `timespec`, the nanoseconds are never negative. */
export function splitTime(timeNs: bigint): [seconds: bigint, nanoseconds: number] {
  const nanoseconds = ((timeNs % NS_PER_S) + NS_PER_S) % NS_PER_S;
  return [(timeNs - nanoseconds) / NS_PER_S, Number(nanoseconds)];
}

const timespec = (timeNs: bigint | undefined): bigint[] =>
  timeNs === undefined ? [0n, UTIME_OMIT] : splitTime(timeNs).map(BigInt);

/** `file` is a path, whose links are followed, or a descriptor. A time that is undefined stays as it is. */
type Change = [file: string | number, atimeNs: bigint | undefined, mtimeNs: bigint | undefined];

function callFor(...[file, atimeNs, mtimeNs]: Change) {
  const { utimensat, futimens } = (bound ??= bind());
  const times = BigInt64Array.from([...timespec(atimeNs), ...timespec(mtimeNs)]);
  return typeof file === 'number'
    ? { call: futimens, values: [file, times] }
    : { call: utimensat, values: [AT_FDCWD, file, times, 0] };
}

export function setTimesSync(...change: Change): void {
  const { call, values } = callFor(...change);
  if (call(...values) !== 0) throw lastSystemError('utimensat');
}

export function setTimes(...change: Change): Promise<void> {
  const { call, values } = callFor(...change);
  return new Promise((resolve, reject) => {
    call.async(...values, (_: unknown, result: number) =>
      result === 0 ? resolve() : reject(lastSystemError('utimensat')),
    );
  });
}
