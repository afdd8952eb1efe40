// libuv's pool, which all threads of the process share. A call to the host keeps one of its threads until the answer
// comes, and so does each call on the guest's own disk.

const LIBUV_DEFAULT_THREADS = 4;
const WANTED_THREADS = 16;

/** libuv reads the size when the pool is first used, so the main thread must call this before any asynchronous work. */
export function widenThreadPool(): void {
  process.env.UV_THREADPOOL_SIZE ??= String(WANTED_THREADS);
}

export function threadPoolSize(): number {
  const stated = process.env.UV_THREADPOOL_SIZE;
  return stated === undefined ? LIBUV_DEFAULT_THREADS : Math.max(1, Number.parseInt(stated) || 1);
}
