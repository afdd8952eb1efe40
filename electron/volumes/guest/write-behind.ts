// Keeping a very large file from filling the guest's memory while it is written.
//
// Left alone, the kernel collects gigabytes before it writes any, pushes everything else out of its cache, and makes the
// last flush take long. In a virtual machine each page that is used for the first time also costs a fault on the host.
import { native } from '../../base/libc';
import { MiB } from '../../base/units';

/** A file up to this size stays in the cache, for whoever opens it next. */
const CACHED_BYTES = 128 * MiB;
const STRIDE_BYTES = 32 * MiB;
const POSIX_FADV_DONTNEED = 4;

let declared: ReturnType<ReturnType<typeof native>['libc']['func']> | undefined;
const fadvise = () => (declared ??= native().libc.func('int posix_fadvise(int, long, long, int)'));

export class WriteBehind {
  #dueInBytes = CACHED_BYTES + STRIDE_BYTES;

  /**
   * Now and then it starts what is dirty on its way to the disk, and drops what has arrived. It waits for neither, so
   * a failure is still there for `fsync` to report.
   */
  async noteWrite(fd: number, lengthBytes: number): Promise<void> {
    if ((this.#dueInBytes -= lengthBytes) > 0) return;
    this.#dueInBytes = STRIDE_BYTES;
    await new Promise((resolve) => void fadvise().async(fd, CACHED_BYTES, 0, POSIX_FADV_DONTNEED, resolve));
  }
}
