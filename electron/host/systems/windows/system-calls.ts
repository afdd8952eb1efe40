// Extended attributes, which Node lacks.
import { chmodSync, fchmodSync, fstatSync, statSync } from 'node:fs';
import { lastSystemError, native } from '../../../base/libc';

/** A path, or the descriptor of an open file. */
export type LocalFile = string | number;

type Call = (...values: unknown[]) => number;

/** Enough for the longest name. */
const value = Buffer.alloc(1024);

function bind() {
  const declare = (prototype: string) => native().libc.func(prototype) as Call;
  return {
    getxattr: declare('long getxattr(const char *, const char *, void *, size_t)'),
    fgetxattr: declare('long fgetxattr(int, const char *, void *, size_t)'),
    setxattr: declare('int setxattr(const char *, const char *, void *, size_t, int)'),
    fsetxattr: declare('int fsetxattr(int, const char *, void *, size_t, int)'),
  };
}

let bound: ReturnType<typeof bind> | undefined;
const libc = () => (bound ??= bind());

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
    if (set(file, name, bytes, bytes.length, 0) < 0) throw lastSystemError('setxattr');
  } finally {
    if (lacksWriteBit) changeMode(file, mode);
  }
}
