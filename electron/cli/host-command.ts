import { hostWithFaults } from '../host/server/host-with-faults';
import type { ShareSpec } from '../host/share-spec';
import { serve } from '../host/server/socket-server';

export interface HostOptions {
  socket: string;
  shares: ShareSpec[];
  faults: string[];
}

/** Serves until SIGINT or SIGTERM, then removes the socket. SIGUSR2 acts as restoring a saved VM does. */
export async function runHost({ socket, shares, faults }: HostOptions): Promise<void> {
  const host = hostWithFaults(shares, faults);
  const stopped = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  process.on('SIGUSR2', () => host.restore());
  const server = await serve(host, socket);
  await stopped;
  await server.close();
}
