import { parseShares } from '../../app/host-choice';
import { requireUtf8 } from '../../base/exact-paths';
import { FAULT_SYNTAX, parseFault } from '../../host/server/fault-flags';
import { collect, type Definition } from './definition';

export const host: Definition = (program, accept) =>
  program
    .command('host')
    .description('serve the --share folders on a socket, as VirtualBox would')
    .requiredOption('--socket <path>', 'where to listen')
    .option('--fault <fault>', `misbehave, for testing: ${FAULT_SYNTAX}`, collect)
    .action(({ socket, fault: faults = [] }: { socket: string; fault?: string[] }) => {
      faults.forEach(parseFault);
      requireUtf8(socket, 'the socket');
      accept({
        serves: true,
        unlogged: true,
        // A host may serve a folder that is missing for now, as VirtualBox does.
        chooseHost: ({ shares }) => ({ kind: 'embedded', shares: parseShares(shares) }),
        run: async ({ shares }) =>
          (await import('../serving/host-command')).runHost({ socket, faults, shares: parseShares(shares) }),
      });
    });
