import { hostWithFaults } from '../../host/server/host-with-faults';
import type { ShareSpec } from '../../host/share-spec';
import { serve } from '../../host/server/socket-server';
import { EXIT, type Ending } from '../process/exit-status';
import { catchStopSignal } from '../process/interruption';

interface HostOptions {
  socket: string;
  shares: ShareSpec[];
  faults: string[];
}

/** Serves until SIGINT or SIGTERM, then removes the socket. SIGUSR2 acts as restoring a saved VM does. */
export async function runHost({ socket, shares, faults }: HostOptions): Promise<Ending> {
  const host = hostWithFaults(shares, faults);
  const { caught } = catchStopSignal();
  process.on('SIGUSR2', () => host.restore());
  const server = await serve(host, socket);
  const signal = await caught;
  await server.close();
  return signal === 'SIGHUP' ? signal : EXIT.success;
}
