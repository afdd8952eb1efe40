import { Command } from 'commander';
import { parseShares } from '../app/host-choice';
import { explain, sentence } from '../base/explain';
import { runHost } from './host-command';

const collect = (value: string, earlier: string[] = []) => [...earlier, value];

const program = new Command('gangway');
program
  .command('host')
  .requiredOption('--socket <path>')
  .option('--share <spec>', 'NAME=DIR[,ro][,symlinks][,automount=POINT]', collect, [])
  .option('--fault <fault>', 'misbehave, for testing', collect, [])
  .action(({ socket, share, fault }: { socket: string; share: string[]; fault: string[] }) =>
    runHost({ socket, shares: parseShares(share), faults: fault }),
  );
program.parseAsync().catch((error: unknown) => {
  console.error(sentence(explain(error)));
  process.exitCode = 1;
});
