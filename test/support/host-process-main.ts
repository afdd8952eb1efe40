import { hostWithFaults } from '../../electron/host/host-with-faults';
import { serve } from '../../electron/host/socket-server';

const { socket, shares, faults } = JSON.parse(process.argv[2]!);
const host = hostWithFaults(shares, faults);
await serve(host, socket);

process.on('disconnect', () => process.exit());
process.on('message', (question) => {
  if (question === 'reset') host.resetStatistics();
  process.send!(host.statistics());
});
process.send!('listening');
