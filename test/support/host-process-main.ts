import { hostWithFaults } from '../../electron/host/server/host-with-faults';
import { serve } from '../../electron/host/server/socket-server';
import type { RemoteMethod } from './host-process';

const { socket, shares, faults } = JSON.parse(process.argv[2]!);
const host = hostWithFaults(shares, faults);
await serve(host, socket);

process.on('disconnect', () => process.exit());
process.on('message', ({ method, argument }: { method: RemoteMethod; argument: never }) => {
  process.send!(host[method](argument) ?? null);
});
process.send!('listening');
