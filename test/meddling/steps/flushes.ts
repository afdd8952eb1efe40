// Hears of every fsync in the process: the host's, the guest's and the journal's. It listens below all of Node's
// functions for it, so a flush that Gangway only pretends to make is not heard.
type Flush = (fd: number, ...rest: unknown[]) => unknown;

const binding = (process as unknown as { binding(name: 'fs'): Record<'fsync' | 'fdatasync', Flush> }).binding('fs');

/** Until the function that it returns is called. */
export function interceptFlushes(onFlush: (fd: number) => void): () => void {
  const real = { fsync: binding.fsync, fdatasync: binding.fdatasync };
  for (const name of ['fsync', 'fdatasync'] as const) {
    binding[name] = (fd, ...rest) => {
      onFlush(fd);
      return real[name](fd, ...rest);
    };
  }
  return () => void Object.assign(binding, real);
}
