import { FsError, stated } from '../base/errors';

/** What `sockaddr_un` holds. */
const MAX_SOCKET_PATH_BYTES = 107;

/** Node would cut a longer path short without a word, and use another socket. */
export function checkSocketPath(operation: string, path: string): void {
  if (Buffer.byteLength(path) <= MAX_SOCKET_PATH_BYTES) return;
  const reason = stated(`A socket's path has at most ${MAX_SOCKET_PATH_BYTES} bytes.`, 'Use a shorter one.');
  throw new FsError('ENAMETOOLONG', { operation, path, reason });
}
