import { native } from '../../../electron/base/libc';

const NOBODY = 65534;

let setresuid: ((real: number, effective: number, saved: number) => number) | undefined;

/** Root may write to a read-only file, which would hide what a user meets. */
export async function asOrdinaryUser<T>(work: () => Promise<T>): Promise<T> {
  const umask = process.umask(0o022);
  setresuid ??= native().libc.func('int setresuid(uint32_t, uint32_t, uint32_t)');
  const wasRoot = process.getuid!() === 0 && setresuid!(NOBODY, NOBODY, 0) === 0;
  try {
    return await work();
  } finally {
    if (wasRoot) setresuid!(0, 0, 0);
    process.umask(umask);
  }
}
