// Extended attributes and exact times, which Node lacks.
import { chmodSync, fchmodSync, fstatSync, statSync } from 'node:fs';
import { lastErrno, native } from '../../../base/libc';

/** A path, or the descriptor of an open file. */
export type LocalFile = string | number;

type Call = (...values: unknown[]) => number;

const AT_FDCWD = -100;
const UTIME_OMIT = 2n ** 30n - 2n;
const NS_PER_SECOND = 1_000_000_000n;
/** Enough for the longest name. */
const value = Buffer.alloc(1024);

function bind() {
  const declare = (prototype: string) => native().libc.func(prototype) as Call;
  return {
    getxattr: declare('long getxattr(const char *, const char *, void *, size_t)'),
    fgetxattr: declare('long fgetxattr(int, const char *, void *, size_t)'),
    setxattr: declare('int setxattr(const char *, const char *, void *, size_t, int)'),
    fsetxattr: declare('int fsetxattr(int, const char *, void *, size_t, int)'),
    utimensat: declare('int utimensat(int, const char *, void *, int)'),
    futimens: declare('int futimens(int, void *)'),
  };
}

let bound: ReturnType<typeof bind> | undefined;
const libc = () => (bound ??= bind());

function check(result: number, syscall: string): void {
  if (result >= 0) return;
  const code = lastErrno();
  throw Object.assign(new Error(`${syscall} failed with ${code}`), { code, syscall });
}

export const statOf = (file: LocalFile) =>
  typeof file === 'number' ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });

export const changeMode = (file: LocalFile, mode: number): void =>
  typeof file === 'number' ? fchmodSync(file, mode) : chmodSync(file, mode);

export function readExtended(file: LocalFile, name: string): string | undefined {
  const length = (typeof file === 'number' ? libc().fgetxattr : libc().getxattr)(file, name, value, value.length);
  return length < 0 ? undefined : value.toString('utf8', 0, length);
}

export function writeExtended(file: LocalFile, name: string, text: string): void {
  const bytes = Buffer.from(text);
  const mode = Number(statOf(file).mode) & 0o7777;
  // Even the owner needs the write bit for this.
  const lacksWriteBit = !(mode & 0o200);
  if (lacksWriteBit) changeMode(file, mode | 0o200);
  try {
    const set = typeof file === 'number' ? libc().fsetxattr : libc().setxattr;
    check(set(file, name, bytes, bytes.length, 0), 'setxattr');
  } finally {
    if (lacksWriteBit) changeMode(file, mode);
  }
}

function timespec(timeNs: bigint | undefined): bigint[] {
  if (timeNs === undefined) return [0n, UTIME_OMIT];
  const fractionNs = ((timeNs % NS_PER_SECOND) + NS_PER_SECOND) % NS_PER_SECOND;
  return [(timeNs - fractionNs) / NS_PER_SECOND, fractionNs];
}

export function setExactTimes(file: LocalFile, atimeNs: bigint | undefined, mtimeNs: bigint | undefined): void {
  const times = BigInt64Array.from([...timespec(atimeNs), ...timespec(mtimeNs)]);
  check(
    typeof file === 'number' ? libc().futimens(file, times) : libc().utimensat(AT_FDCWD, file, times, 0),
    'utimensat',
  );
}
